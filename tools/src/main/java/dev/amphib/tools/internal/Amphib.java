package dev.amphib.tools.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.amphib.AmphibException;
import dev.amphib.tools.internal.console.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point, and the one place where failures become messages and exit codes. */
@Command(
        name = "amphib",
        description = "Maximum inner product search on a memory-mapped graph index.",
        footer = "%nExit codes: 0 on success, 1 for bad data, 2 for bad usage.",
        mixinStandardHelpOptions = true,
        versionProvider = Amphib.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        subcommands = {
            DemoCommand.class,
            BuildCommand.class,
            SearchCommand.class,
            EvalCommand.class,
            LatencyCommand.class,
            AddCommand.class,
            UpdateCommand.class,
            DeleteCommand.class,
            ReplaceVectorsCommand.class,
            AlterCommand.class,
            CountCommand.class,
            ExportCommand.class,
            MergeCommand.class,
            BackupCommand.class,
            RepairCommand.class,
            CalibrateCommand.class,
            UpgradeCommand.class,
            ProfileCommand.class,
            InfoCommand.class,
            VerifyCommand.class,
            CompletionCommand.class,
            CommandLine.HelpCommand.class
        })
public final class Amphib {
    private static final int BAD_DATA = 1;
    private static final int BAD_USAGE = 2;

    /** Held, as the logging system forgets the level of a logger that nobody refers to. */
    private static final Logger PARQUET_LOG = Logger.getLogger("dev.hardwood");

    final Console console;

    private Amphib(Console console) {
        this.console = console;
    }

    public static void main(String[] arguments) {
        PARQUET_LOG.setLevel(Level.WARNING);
        Console console = new Console(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new PrintStream(System.err, true, UTF_8),
                Console.errorIsTerminal());
        System.exit(run(console, arguments));
    }

    static int run(Console console, String... arguments) {
        return execute(new CommandLine(new Amphib(console)), console, arguments);
    }

    /** Runs a command line by this program's conventions. */
    public static int execute(CommandLine command, Console console, String... arguments) {
        command.setOut(new PrintWriter(console.out(), true, UTF_8))
                .setErr(new PrintWriter(console.err(), true, UTF_8))
                .setCaseInsensitiveEnumValuesAllowed(true)
                // An id or a file name may start with @.
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((e, _) -> badUsage(e.getCommandLine(), e, console))
                .setExecutionExceptionHandler((e, failed, _) -> switch (e) {
                    case AmphibException fault -> badData(fault, console);
                    case IllegalArgumentException _ -> badUsage(failed, e, console);
                    default -> throw e;
                });
        if (arguments.length == 0) {
            command.usage(command.getErr());
            return BAD_USAGE;
        }
        try {
            return command.execute(arguments);
        } catch (OutOfMemoryError e) {
            console.note("amphib: out of memory. Give Java more, as in JAVA_OPTS=-Xmx1g, or lower -k or --threads");
            return BAD_DATA;
        }
    }

    private static int badData(AmphibException fault, Console console) {
        // The reader has all that it wants, as in "| head".
        if (fault.getMessage().endsWith("Broken pipe")) {
            return 0;
        }
        console.note("amphib: " + fault.getMessage());
        return BAD_DATA;
    }

    private static int badUsage(CommandLine command, Exception e, Console console) {
        console.note("amphib: " + e.getMessage() + ". See '"
                + command.getCommandSpec().qualifiedName() + " --help'");
        return BAD_USAGE;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "amphib "
                        + Objects.requireNonNullElse(
                                Amphib.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
