package dev.amphib.internal.util.paging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.SequencedSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PagingTest {
    private static final int PAGE = 4096;
    private static final int PAGES = 1 << 15;

    /** Only its addresses are used. */
    @SuppressWarnings("restricted")
    private static final MemorySegment FILE = MemorySegment.NULL.reinterpret((long) PAGES * PAGE);

    private final SplittableRandom random = new SplittableRandom(1);

    /** A page cache that drops the page least recently used, and counts what it reads. */
    private static final class Cache implements Memory {
        final SequencedSet<Long> held = new LinkedHashSet<>();
        final Set<Long> asked = new HashSet<>();
        final int room;
        int asks;
        int touches;
        int unaskedReads;

        Cache(int room) {
            this.room = room;
        }

        @Override
        public boolean ask(MemorySegment mapping, long offset, long length) {
            asks++;
            long start = mapping.address() + offset;
            LongStream.rangeClosed(start / PAGE, (start + length - 1) / PAGE).forEach(asked::add);
            return false;
        }

        @Override
        public boolean touch(MemorySegment mapping, long offset) {
            touches++;
            long page = (mapping.address() + Objects.checkIndex(offset, mapping.byteSize())) / PAGE;
            boolean isMissing = !held.contains(page);
            unaskedReads += isMissing && !asked.contains(page) ? 1 : 0;
            held.addLast(page);
            if (held.size() > room) {
                held.removeFirst();
            }
            return isMissing;
        }

        void fill() {
            LongStream.range(0, PAGES).forEach(held::add);
        }
    }

    /** Returns the pages that it needed. */
    private Set<Long> search(Paging paging, Pages pages) {
        paging.start();
        int rowBytes = 448;
        int[] rows = random.ints(30, 0, (int) (FILE.byteSize() / rowBytes)).toArray();
        pages.require(rows, rows.length, rowBytes);
        return Arrays.stream(rows)
                .boxed()
                .flatMap(row -> Stream.of((long) row * rowBytes / PAGE, ((row + 1L) * rowBytes - 1) / PAGE))
                .collect(Collectors.toSet());
    }

    @Test
    void aFileInMemoryIsNeverAskedForAndSoonLeftAlone() {
        Cache cache = new Cache(PAGES);
        cache.fill();
        Paging paging = new Paging(cache);
        Pages pages = paging.pagesOf(FILE);
        IntStream.range(0, 1000).forEach(_ -> search(paging, pages));
        assertThat(cache.asks).isZero();
        assertThat(cache.touches).isLessThan(10);
    }

    @Test
    void missingPagesAreAskedForUntilTheyAreBack() {
        Cache cache = new Cache(PAGES);
        Paging paging = new Paging(cache);
        Pages pages = paging.pagesOf(FILE);
        for (int round = 0; round < 2; round++) {
            for (int query = 0; query < 100; query++) {
                cache.held.clear();
                cache.asked.clear();
                assertThat(search(paging, pages)).isEqualTo(cache.held).isEqualTo(cache.asked);
            }
            assertThat(cache.unaskedReads).isEqualTo(round + 1);
            cache.fill();
            IntStream.range(0, 100).forEach(_ -> search(paging, pages));
            assertThat(paging.isWatched()).isFalse();
            paging.review(paging.start() - TimeUnit.SECONDS.toNanos(1), 1000);
        }
    }

    @Test
    void scansAndDamagedRowsAreLeftToThePlainReads() {
        Cache cache = new Cache(PAGES);
        Pages pages = new Paging(cache).pagesOf(FILE);
        pages.require(IntStream.range(100, 200).toArray(), 100, 64);
        pages.require(new int[] {-1, Integer.MAX_VALUE}, 2, 64);
        assertThat(cache.asks + cache.touches).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {PAGES, PAGES / 2})
    void warmingKeepsWhatMattersMostInWhateverRoomThereIs(int room) {
        Cache cache = new Cache(room);
        long split = FILE.byteSize() / 8 * 7;
        assertThat(Warming.load(List.of(FILE.asSlice(split), FILE.asSlice(0, split)), cache))
                .isEqualTo(room == PAGES);
        assertThat(cache.held).hasSize(room);
        assertThat(LongStream.range(split / PAGE, PAGES).filter(page -> !cache.held.contains(page)))
                .isEmpty();
    }

    @Test
    void theSystemTakesRangesThatStartAnywhere(@TempDir Path folder) throws IOException {
        byte[] bytes = new byte[5 * PAGE];
        random.nextBytes(bytes);
        try (Arena arena = Arena.ofConfined();
                FileChannel channel = FileChannel.open(Files.write(folder.resolve("pages"), bytes))) {
            MemorySegment mapping = channel.map(FileChannel.MapMode.READ_ONLY, 0, bytes.length, arena);
            for (int offset = 1; offset < bytes.length; offset += 1000) {
                SystemMemory.INSTANCE.ask(mapping, offset, bytes.length - offset);
            }
            assertThat(mapping.toArray(ValueLayout.JAVA_BYTE)).isEqualTo(bytes);
        }
    }

    @Test
    void askingForHugePagesChangesNoByteAndOutlastsTheMapping(@TempDir Path folder) throws IOException {
        byte[] bytes = new byte[7_000_001];
        random.nextBytes(bytes);
        MemorySegment mapping;
        try (Arena arena = Arena.ofConfined();
                FileChannel channel = FileChannel.open(Files.write(folder.resolve("pages"), bytes))) {
            mapping = channel.map(FileChannel.MapMode.READ_ONLY, 0, bytes.length, arena);
            SystemMemory.INSTANCE.preferHugePages(mapping.asSlice(1));
            assertThat(mapping.mismatch(MemorySegment.ofArray(bytes))).isEqualTo(-1);
        }
        // Another thread may close an index while it is being warmed.
        assertThatCode(() -> SystemMemory.INSTANCE.preferHugePages(mapping)).doesNotThrowAnyException();
    }
}
