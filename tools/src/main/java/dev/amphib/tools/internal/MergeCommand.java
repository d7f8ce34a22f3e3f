package dev.amphib.tools.internal;

import dev.amphib.Catalogue;
import dev.amphib.tools.internal.console.Interruption;
import picocli.CommandLine.Command;

@Command(name = "merge", description = "Merges a catalogue down to one segment, without its deleted rows.")
final class MergeCommand extends CatalogueCommand {
    @Override
    public void run() {
        try (Catalogue catalogue = openExisting(folder, options())) {
            Interruption.onShutdown(catalogue::merge);
            console().note("merged " + folder + ": " + catalogue.info());
        }
    }
}
