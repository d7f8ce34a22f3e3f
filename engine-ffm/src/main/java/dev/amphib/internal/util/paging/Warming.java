package dev.amphib.internal.util.paging;

import dev.amphib.internal.util.Faults;
import dev.amphib.internal.util.MappedRegions;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Reads sections into memory in order, until a later one pushes out an earlier. */
public final class Warming {
    private static final long CHUNK = 16 << 20;
    private static final int PROBES = 16;

    /** So many of the probes must wait for the disk, since any pause looks like that. */
    private static final int EVICTED = 3;

    private final Memory memory;
    private final List<MemorySegment> chunks = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);

    private Warming(Memory memory) {
        this.memory = memory;
    }

    /** Takes the sections that matter most first. Returns whether they all fitted. */
    public static boolean load(List<MemorySegment> sections, Memory memory) {
        Warming warming = new Warming(memory);
        for (MemorySegment section : sections) {
            for (long at = 0; at < section.byteSize(); at += CHUNK) {
                if (!warming.add(section.asSlice(at, Math.min(CHUNK, section.byteSize() - at)))) {
                    // The system drops the oldest pages, which matter most. Read again, they push out the last instead.
                    warming.chunks.reversed().forEach(warming::read);
                    return false;
                }
            }
        }
        return true;
    }

    private boolean add(MemorySegment chunk) {
        read(chunk);
        int evicted = 0;
        for (int probe = 0; probe < PROBES && !chunks.isEmpty(); probe++) {
            MemorySegment earlier = chunks.get(random.nextInt(chunks.size()));
            evicted += memory.touch(earlier, random.nextLong(earlier.byteSize())) ? 1 : 0;
        }
        chunks.add(chunk);
        return evicted < EVICTED;
    }

    private void read(MemorySegment chunk) {
        for (long at = 0; at < chunk.byteSize(); at += MappedRegions.PAGE) {
            Faults.checkInterrupt();
            memory.touch(chunk, at);
        }
    }
}
