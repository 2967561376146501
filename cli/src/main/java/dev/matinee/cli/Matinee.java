package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The entry point of the {@code matinee} command. It passes the arguments to a subcommand, and turns each expected
 * failure into a message and an exit status. A stack trace is printed only for a bug in Matinee itself.
 */
@Command(
        name = "matinee",
        description = "A cooperative video cache, in virtual time or on a cluster of JVMs.",
        subcommands = {
            RunCommand.class,
            ReplayCommand.class,
            SizeCommand.class,
            InspectCommand.class,
            GenerateCommand.class,
            ScriptCommand.class,
            ChaosCommand.class,
            PapersCommand.class,
            AdmissionCommand.class,
            ServeCommand.class,
            PurgeCommand.class,
            ClusterCommand.class,
            NodeCommand.class
        },
        mixinStandardHelpOptions = true,
        versionProvider = Matinee.Version.class,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        footerHeading = "%nExample:%n",
        footer = "  matinee run conf/directory.conf",
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:success",
            "1:an expectation failed or an invariant broke",
            "2:bad input",
            "3:the run could not finish"
        })
public final class Matinee {
    static final int FAILED_CHECK = 1;
    static final int BAD_INPUT = 2;
    static final int UNFINISHED = 3;

    private Matinee() {}

    public static void main(String[] args) {
        System.exit(execute(writer(FileDescriptor.out), writer(FileDescriptor.err), args));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Matinee());
    }

    /**
     * Writes to the descriptor directly, because a writer on {@code System.out} would never see a full disk's error.
     */
    private static PrintWriter writer(FileDescriptor descriptor) {
        return new PrintWriter(new FileOutputStream(descriptor), true, StandardCharsets.UTF_8);
    }

    /** Runs a command line without ending the JVM, and returns its exit status. */
    static int execute(PrintWriter out, PrintWriter err, String... args) {
        try {
            return commandLine()
                    .setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setParameterExceptionHandler((e, unused) -> explainUsage(e, err))
                    .setExecutionExceptionHandler((e, command, parsed) -> explainFailure(e, err))
                    .execute(args);
        } catch (OutOfMemoryError e) {
            err.println("matinee: out of memory. Allow more, as in MATINEE_OPTS=-Xmx8g");
            return UNFINISHED;
        }
    }

    private static int explainUsage(ParameterException e, PrintWriter err) {
        err.println("matinee: " + e.getMessage());
        Set<String> commands = e.getCommandLine().getSubcommands().keySet();
        if (!UnmatchedArgumentException.printSuggestions(e, err) && !commands.isEmpty()) {
            err.println("The commands are: " + String.join(", ", commands));
        }
        err.println("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return BAD_INPUT;
    }

    private static int explainFailure(Exception e, PrintWriter err) {
        if (e instanceof BadInputException || e instanceof RunFailedException) {
            err.println("matinee: " + e.getMessage());
        } else if (e instanceof IOException || e instanceof UncheckedIOException) {
            err.println("matinee: " + e);
        } else {
            err.println("matinee: this is a fault in Matinee itself:");
            e.printStackTrace(err);
        }
        return e instanceof BadInputException ? BAD_INPUT : UNFINISHED;
    }

    /** Reads the version from the jar. */
    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Matinee " + Matinee.class.getPackage().getImplementationVersion()};
        }
    }
}
