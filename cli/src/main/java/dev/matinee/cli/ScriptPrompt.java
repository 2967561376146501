package dev.matinee.cli;

import dev.matinee.harness.script.LineResult;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.script.ScriptHelp;
import dev.matinee.harness.script.ScriptSession;
import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The prompt of {@code matinee script} on a terminal, with line editing, history and completion. */
final class ScriptPrompt {
    private static final Path HISTORY = Path.of(System.getProperty("user.home"), ".matinee", "script-history");

    private final ScriptSession session;
    private final ScriptFile.LineListener listener;

    ScriptPrompt(ScriptSession session, ScriptFile.LineListener listener) {
        this.session = session;
        this.listener = listener;
    }

    /** From Java 22 on there is a console even without a terminal, and it has a method that tells. */
    @SuppressWarnings("SystemConsoleNull") // The console is null without a terminal on Java 17 to 21.
    static boolean hasTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }

    /**
     * Takes commands until the user ends the input.
     *
     * @param hasSettings whether the command line has given settings, so that the servers can start at once
     */
    void run(boolean hasSettings) throws IOException {
        try (Terminal terminal =
                TerminalBuilder.builder().system(true).dumb(true).build()) {
            LineReader reader = LineReaderBuilder.builder()
                    .terminal(terminal)
                    .completer((unused, line, candidates) -> complete(line, candidates))
                    .variable(LineReader.HISTORY_FILE, HISTORY)
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .build();
            PrintWriter out = terminal.writer();
            out.println("'help' lists the commands, Tab completes, and Ctrl-D ends.");
            if (hasSettings) {
                print(session.start(0, ""), out);
            } else {
                out.println("Settings can come first, such as servers.count = 3, and then ---.");
            }
            int number = 1;
            for (String line = readLine(reader, number); line != null; line = readLine(reader, ++number)) {
                LineResult result = session.accept(number, line);
                listener.onLine(line, result);
                print(result, out);
            }
        }
    }

    /** Returns null at the end of the input. Ctrl-C only discards the line. */
    private static @Nullable String readLine(LineReader reader, int number) {
        try {
            String line = reader.readLine(number + "> ");
            return line.strip().matches("exit|quit") ? null : line;
        } catch (UserInterruptException discarded) {
            return "";
        } catch (EndOfFileException ended) {
            return null;
        }
    }

    private static void print(LineResult result, PrintWriter out) {
        result.transcript().forEach(entry -> out.println(ScriptFile.INDENT + entry));
        result.failure().ifPresent(failure -> out.println(failure.message().replaceFirst("^stdin:(?=\\d)", "line ")));
        out.flush();
    }

    /** An option's name is completed without a space after it, since its value follows. */
    private void complete(ParsedLine line, List<Candidate> candidates) {
        for (String word :
                ScriptHelp.completionsAfter(line.words().subList(0, line.wordIndex()), session.serverNames())) {
            candidates.add(new Candidate(word, word, null, null, null, null, !word.endsWith("=")));
        }
    }
}
