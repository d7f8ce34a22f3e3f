package dev.amphib.tools.internal;

import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "completion",
        description = "Prints a completion script for bash and zsh. Load it with: source <(amphib completion)")
final class CompletionCommand extends Subcommand {
    @Spec
    private CommandSpec spec;

    @Override
    public void run() {
        console().print("%s", picocli.AutoComplete.bash("amphib", spec.root().commandLine()));
    }
}
