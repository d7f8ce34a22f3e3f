package dev.amphib.internal.catalogue;

import dev.amphib.AmphibException;
import dev.amphib.internal.catalogue.folder.LogSalvage;
import dev.amphib.internal.catalogue.view.Change;
import dev.amphib.internal.catalogue.view.ChangeCodec;
import dev.amphib.internal.catalogue.view.ViewEdit;
import java.nio.BufferUnderflowException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a repair has found and lost so far. */
final class RepairLog {
    private static final int MOST_NAMED = 10_000;

    private final List<String> findings = new ArrayList<>();
    private final Set<String> ids = new LinkedHashSet<>();
    private long unnamed;
    private boolean lostWrites;

    /** Where in the log the first write was lost. */
    private long firstLoss = Long.MAX_VALUE;

    void note(String finding) {
        findings.add(finding);
    }

    /** Takes null for an item whose id cannot be read. */
    void lose(@Nullable String id) {
        if (id == null || (ids.size() == MOST_NAMED && !ids.contains(id))) {
            unnamed++;
        } else {
            ids.add(id);
        }
    }

    void loseUnnamed(long items) {
        unnamed += items;
    }

    /** Notes the loss of values that cannot be put down to items. */
    void loseValues(String finding) {
        lostWrites = true;
        note(finding);
    }

    void loseWrites(String finding) {
        loseValues(
                finding
                        + ". Items that were changed there may be missing, have their earlier values, or be back after a delete. No later label is kept");
    }

    boolean hasLosses() {
        return lostWrites || unnamed > 0 || !ids.isEmpty();
    }

    /** Whether it lost a write that lay before a place in the log. */
    boolean hasLostBefore(long offset) {
        return firstLoss < offset;
    }

    CatalogueRepair.Outcome outcome(long saved) {
        return new CatalogueRepair.Outcome(
                saved, ids.size() + unnamed, List.copyOf(ids), lostWrites, List.copyOf(findings));
    }

    /** Makes the sound writes of a log in an edit, and notes the others. */
    LogSalvage.Sink replaying(ViewEdit edit, Path log) {
        return new LogSalvage.Sink() {
            @Override
            public void sound(long offset, byte[] payload, boolean wasMended) {
                try {
                    List<Change> changes = ChangeCodec.decode(payload);
                    // A later label would say that the lost write had been made.
                    edit.apply(changes.stream()
                            .filter(change -> offset < firstLoss || !(change instanceof Change.Label))
                            .toList());
                    for (Change change : changes) {
                        if (change instanceof Change.OfItem whole && !(change instanceof Change.Update)) {
                            ids.remove(whole.id());
                        }
                    }
                    if (wasMended) {
                        note(log + ": a flipped bit was mended in the record at byte " + offset);
                    }
                } catch (AmphibException
                        | IllegalArgumentException
                        | IndexOutOfBoundsException
                        | BufferUnderflowException e) {
                    damaged(offset, payload);
                }
            }

            // The ids that the write seems to name are dropped, as their earlier values are no longer right.
            @Override
            public void damaged(long offset, byte[] payload) {
                firstLoss = Math.min(firstLoss, offset);
                loseWrites(log + ": what was written from byte " + offset + " is "
                        + (payload.length == 0 ? "missing or unreadable" : "damaged"));
                try {
                    for (Change change : ChangeCodec.decode(payload)) {
                        if (change instanceof Change.OfItem item
                                && (edit.remove(item.id())
                                        ? !(item instanceof Change.Remove)
                                        : item instanceof Change.Put)) {
                            lose(item.id());
                        }
                    }
                } catch (IllegalArgumentException | IndexOutOfBoundsException | BufferUnderflowException unreadable) {
                    // The finding says what may follow.
                }
            }
        };
    }
}
