package dev.amphib;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.search.Snapshot;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** What a {@link Catalogue} or an index holds for one id. It is the caller's to keep. */
public final class Item {
    private final Change.Put stored;

    Item(Change.Put stored) {
        this.stored = stored;
    }

    /** The items of a snapshot that pass a condition, read as they are asked for. */
    static Stream<Item> streamOf(Snapshot snapshot, Condition condition, Runnable release) {
        AtomicBoolean isOpen = new AtomicBoolean(true);
        Runnable close = () -> {
            if (isOpen.getAndSet(false)) {
                release.run();
            }
        };
        try {
            return StreamSupport.intStream(
                            Spliterators.spliteratorUnknownSize(
                                    snapshot.passing(condition.expression), Spliterator.ORDERED),
                            false)
                    .mapToObj(row -> {
                        if (!isOpen.get()) {
                            throw new IllegalStateException("the stream of items is closed");
                        }
                        return new Item(new Change.Put(
                                snapshot.id(row),
                                snapshot.vector(row, new float[snapshot.dimension()]),
                                snapshot.attributes(row, null)));
                    })
                    .onClose(close);
        } catch (RuntimeException | Error e) {
            close.run();
            throw e;
        }
    }

    /** The id. */
    public String id() {
        return stored.id();
    }

    /** The vector as it was given, unless the catalogue's {@link Storage} rounded it. */
    public float[] vector() {
        return stored.vector();
    }

    /** The attributes that are not missing. */
    public Map<String, Object> attributes() {
        return stored.attributes();
    }

    @Override
    public String toString() {
        return id() + " " + attributes();
    }
}
