package dev.amphib.internal.util.paging;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** The system's calls for advice on mapped memory, where it has them and the application has granted native access. */
final class Advice {
    /** The same on Linux, macOS and the BSDs. */
    private static final int WILL_NEED = 3;

    private static final FunctionDescriptor OF_RANGE = FunctionDescriptor.of(
            ValueLayout.JAVA_INT, ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG, ValueLayout.JAVA_INT);

    private static final @Nullable MethodHandle ADVISE = link("posix_madvise", OF_RANGE);

    /** Linux's, from 6.1. It is not POSIX's, and elsewhere the number may mean something else. */
    private static final int COLLAPSE = 25;

    private static final @Nullable MethodHandle ADVISE_LINUX =
            "Linux".equals(System.getProperty("os.name")) ? link("madvise", OF_RANGE) : null;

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

    /** Starts to read a range. */
    static void willNeed(long address, long length) {
        advise(ADVISE, address, length, WILL_NEED);
    }

    /** Moves a range into huge pages, and waits for that. */
    static void collapse(long address, long length) {
        advise(ADVISE_LINUX, address, length, COLLAPSE);
    }

    /** It is only advice, so a refusal is ignored, and an address that is no longer mapped does no harm. */
    private static void advise(@Nullable MethodHandle call, long address, long length, int advice) {
        if (call == null || PAGE == 0) {
            return;
        }
        long start = address & -PAGE;
        try {
            int _ = (int) call.invokeExact(start, address + length - start, advice);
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
