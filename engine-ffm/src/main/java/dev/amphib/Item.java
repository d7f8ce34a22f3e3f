package dev.amphib;

import static dev.amphib.ImmutableCondition.expressionOf;

import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.search.Snapshot;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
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
            PrimitiveIterator.OfInt rows = snapshot.passing(expressionOf(condition));
            Spliterator<Item> items = new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED) {
                private boolean isOver;

                @Override
                public boolean tryAdvance(Consumer<? super Item> action) {
                    if (!isOver && !isOpen.get()) {
                        throw new IllegalStateException("the stream of items is closed");
                    }
                    Item item = rows.hasNext() ? at(snapshot, rows.nextInt()) : null;
                    isOver = !rows.hasNext();
                    if (isOver) {
                        close.run();
                    }
                    if (item != null) {
                        action.accept(item);
                    }
                    return item != null;
                }
            };
            return StreamSupport.stream(items, false).onClose(close);
        } catch (RuntimeException | Error e) {
            close.run();
            throw e;
        }
    }

    private static Item at(Snapshot snapshot, int row) {
        return new Item(new Change.Put(
                snapshot.id(row),
                snapshot.vector(row, new float[snapshot.dimension()]),
                snapshot.attributes(row, null)));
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
