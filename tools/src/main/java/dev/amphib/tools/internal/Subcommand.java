package dev.amphib.tools.internal;

import dev.amphib.tools.internal.console.Console;
import picocli.CommandLine.ParentCommand;

/** What every subcommand has. */
abstract class Subcommand implements Runnable {
    @ParentCommand
    private Amphib parent;

    final Console console() {
        return parent.console;
    }
}
