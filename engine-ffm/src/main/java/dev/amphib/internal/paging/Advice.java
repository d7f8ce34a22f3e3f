package dev.amphib.internal.paging;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The system's {@code posix_madvise}, where it has one and the application has granted native access. */
final class Advice {
    /** The same on Linux, macOS and the BSDs. */
    private static final int WILL_NEED = 3;

    private static final @Nullable MethodHandle ADVISE = link(
            "posix_madvise",
            FunctionDescriptor.of(
                    ValueLayout.JAVA_INT, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG, ValueLayout.JAVA_INT));

    private static final long PAGE = pageSize();

    private Advice() {}

    @SuppressWarnings("restricted")
    private static @Nullable MethodHandle link(String name, FunctionDescriptor type) {
        if (!Advice.class.getModule().isNativeAccessEnabled() || ValueLayout.ADDRESS.byteSize() != Long.BYTES) {
            return null;
        }
        try {
            Linker linker = Linker.nativeLinker();
            return linker.defaultLookup()
                    .find(name)
                    .map(address -> linker.downcallHandle(address, type))
                    .orElse(null);
        } catch (UnsupportedOperationException noLinker) {
            return null;
        }
    }

    private static long pageSize() {
        MethodHandle call = link("getpagesize", FunctionDescriptor.of(ValueLayout.JAVA_INT));
        try {
            return call == null ? 0 : (int) call.invokeExact();
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    static boolean isAvailable() {
        return ADVISE != null && PAGE > 0;
    }

    /** Starts to read a range. It is only advice, so a refusal is ignored, and an address that is no longer mapped does no harm. */
    static void willNeed(long address, long length) {
        long start = address & -PAGE;
        try {
            int _ = (int) Objects.requireNonNull(ADVISE).invokeExact(start, address + length - start, WILL_NEED);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException exception ? exception : new IllegalStateException(failure);
    }
}
