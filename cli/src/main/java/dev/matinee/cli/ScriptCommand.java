package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.report.ReportFolder;
import dev.matinee.harness.report.ScriptReport;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.script.ClusterOpener;
import dev.matinee.harness.script.LineResult;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.script.ScriptJournal;
import dev.matinee.harness.script.ScriptSession;
import dev.matinee.harness.script.ScriptSite;
import dev.matinee.harness.trace.text.DecompressingInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.apache.commons.io.ByteOrderMark;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code matinee script}: drives a cluster one command at a time. The commands come from a file, from somebody at a
 * terminal, or from a program that reads each answer before it sends the next.
 */
@Command(
        name = "script",
        description = "Drive a cluster by hand or by script, one request, message or fault at a time.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  matinee script conf/scripts/directory.txt --out lesson",
            "  matinee script conf/scripts/interval.txt --check --live",
            "  matinee script --set servers.count=3",
            "  matinee script --scenario conf/directory.conf --attach"
        })
final class ScriptCommand implements Callable<Integer> {
    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A script, or - for standard input. With neither, a terminal gets a prompt, with 'help'.")
    private @Nullable Path file;

    @Option(names = "--scenario", paramLabel = "FILE", description = "Settings that the script's own are laid over.")
    private @Nullable Path scenario;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Change a key of the settings.")
    private List<String> assignments = new ArrayList<>();

    @Option(names = "--check", description = "Compare with the transcript in the script, and print any difference.")
    private boolean check;

    @Option(names = "--rewrite", description = "Write the transcript into the script's file.")
    private boolean rewrite;

    @Option(names = "--json", description = "Answer each line with one line of JSON.")
    private boolean json;

    @Option(names = "--out", paramLabel = "DIR", description = "Write a page there that plays the script step by step.")
    private @Nullable Path out;

    @Mixin
    private ScriptSiteOptions siteOptions = new ScriptSiteOptions();

    @Mixin
    private CommandConsole console = new CommandConsole();

    @Override
    public Integer call() throws IOException {
        checkOptions();
        ScenarioSource base =
                (scenario == null ? ScenarioSource.defaults() : ScenarioSource.file(scenario)).setAll(assignments);
        Optional<ScriptFile> script = readWholeScript();
        Optional<ReportFolder> folder = Optional.ofNullable(out).map(ReportFolder::new);
        Consumer<String> notes = console.notesOnce();
        // A transcript is that of servers which have just started, so it gets its own beside any that are standing.
        boolean standing = !check && !rewrite;
        try (ScriptSite site = siteOptions.site(standing, notes);
                ScriptJournal journal = siteOptions.journal(standing)) {
            ClusterOpener opener = new ClusterOpener(site, Optional.ofNullable(journal), notes);
            if (siteOptions.clearsFirst()) {
                opener.clear();
            }
            String name = script.map(ScriptFile::name).orElse("stdin");
            ScriptSession session = new ScriptSession(name, base, opener);
            Optional<ScriptReport> report = folder.map(unused -> new ScriptReport(session.animate()));
            ScriptFile.LineListener listener = (text, result) -> report.ifPresent(page -> page.onLine(text, result));
            int status = script.isPresent() ? play(script.get(), session, listener) : converse(session, listener);
            report.ifPresent(page -> console.note("wrote "
                    + folder.orElseThrow()
                            .write(page, String.valueOf(Path.of(name).getFileName()), console.commandLine())));
            return status;
        }
    }

    private void checkOptions() {
        siteOptions.check();
        if (check && rewrite) {
            throw new BadInputException("give --check or --rewrite, not both");
        }
        if (rewrite && readsStandardInput()) {
            throw new BadInputException("--rewrite needs the script's file");
        }
        if (siteOptions.clearsFirst() && (check || rewrite)) {
            throw new BadInputException("--check and --rewrite start servers of their own, so they need no --clear");
        }
    }

    private boolean readsStandardInput() {
        return file == null || file.equals(DecompressingInput.STANDARD_INPUT);
    }

    /** Returns nothing if each line must be answered before the next is read. */
    private Optional<ScriptFile> readWholeScript() {
        boolean isConversation =
                readsStandardInput() && !check && (json || (file == null && ScriptPrompt.hasTerminal()));
        return isConversation
                ? Optional.empty()
                : Optional.of(ScriptFile.read(Objects.requireNonNullElse(file, DecompressingInput.STANDARD_INPUT)));
    }

    private int play(ScriptFile script, ScriptSession session, ScriptFile.LineListener listener) {
        List<String> actual = new ArrayList<>();
        Optional<LineResult.Failure> failure = script.play(session, (text, result) -> {
            List<String> lines = ScriptFile.withTranscript(text, result);
            listener.onLine(text, result);
            if (check || rewrite) {
                actual.addAll(lines);
            }
            if (json || !(check || rewrite)) {
                console.print((json ? result.json() : String.join("\n", lines)) + "\n");
            }
        });
        if (failure.isPresent()) {
            console.note(failure.get().message());
            return statusOf(failure.get().cause());
        }
        return check || rewrite ? compare(script, actual) : 0;
    }

    private int compare(ScriptFile script, List<String> actual) {
        Optional<String> diff = script.diffTo(actual);
        if (diff.isEmpty()) {
            console.note(script.name() + " has the transcript that it expects");
        } else if (rewrite) {
            ScriptFile.rewrite(requireNonNull(file), actual);
            console.note("rewrote " + script.name());
        } else if (json) {
            console.note("the transcript differs:\n" + diff.get());
        } else {
            console.print(diff.get());
        }
        return diff.isPresent() && check ? Matinee.FAILED_CHECK : 0;
    }

    private static int statusOf(LineResult.Cause cause) {
        return switch (cause) {
            case FAILED_CHECK -> Matinee.FAILED_CHECK;
            case BAD_INPUT -> Matinee.BAD_INPUT;
            case UNFINISHED -> Matinee.UNFINISHED;
        };
    }

    /** Each error has been answered where it occurred, so a conversation always ends well. */
    private int converse(ScriptSession session, ScriptFile.LineListener listener) throws IOException {
        if (!json) {
            new ScriptPrompt(session, listener).run(scenario != null || !assignments.isEmpty());
            return 0;
        }
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        int number = 0;
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String text = number == 0 ? line.replace(String.valueOf(ByteOrderMark.UTF_BOM), "") : line;
            LineResult result = session.acceptUnlessTranscript(++number, text);
            listener.onLine(text, result);
            console.print(result.json() + "\n");
        }
        return 0;
    }
}
