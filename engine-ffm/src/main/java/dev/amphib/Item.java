package dev.amphib;

import dev.amphib.internal.view.Change;
import java.util.Map;

/** What a {@link Catalogue} holds for one id. It is the caller's to keep. */
public final class Item {
    private final Change.Put stored;

    Item(Change.Put stored) {
        this.stored = stored;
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
