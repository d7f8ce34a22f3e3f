package dev.amphib.internal.util;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Whether this JVM can compile the Vector API. Where it cannot, each operation allocates, and plain loops are far faster. */
public final class JitFlags {
    private static final int OPTIMISING_TIER = 4;

    private JitFlags() {}

    /** What stands in the way, or null. Needs the module jdk.management. */
    public static @Nullable String obstacle() {
        if (is("UseCompiler", "false")
                || is("CompilationMode", "quick-only")
                || System.getProperty("java.vm.info", "").contains("emulated-client")
                || (IntStream.range(0, OPTIMISING_TIER)
                                .anyMatch(tier -> is("TieredStopAtLevel", Integer.toString(tier)))
                        && !is("TieredCompilation", "false"))) {
            return "This JVM's optimising compiler is off";
        }
        return is("UseFMA", "false") ? "This processor, or a JVM flag, does not allow fused multiply-add" : null;
    }

    private static boolean is(String flag, String value) {
        try {
            HotSpotDiagnosticMXBean flags = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return flags != null && flags.getVMOption(flag).getValue().equals(value);
        } catch (IllegalArgumentException notHotSpot) {
            return false;
        }
    }
}
