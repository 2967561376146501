package dev.matinee.protocol.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each file under {@code src/test/scripts}, and compares what the servers do with what the file expects.
 *
 * <p>A file has settings, then {@code ---}, then commands. The indented lines below a command are its transcript. The
 * prefix {@code quietly} runs a command, delivers all messages, and omits the transcript. After a deliberate change,
 * {@code -Dmatinee.rewrite=true} rewrites the transcripts, for review in the diff.
 */
class ScriptTest {
    private static final Path SCRIPTS = Path.of("src/test/scripts");
    private static final String DIVIDER = "---\n";
    private static final String INDENT = "    ";

    static List<Path> scripts() throws IOException {
        try (Stream<Path> files = Files.walk(SCRIPTS)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void transcriptIsAsWritten(Path script) throws IOException {
        String actual = run(Files.readString(script));
        if (Boolean.getBoolean("matinee.rewrite")) {
            Files.writeString(script, actual);
        }
        assertThat(actual).isEqualTo(Files.readString(script));
    }

    /** Runs the script's commands, and returns the script with the actual transcript below each. */
    private static String run(String script) {
        String[] parts = script.split(DIVIDER, 2);
        ScriptedCluster cluster = new ScriptedCluster(parts[0]);
        StringBuilder out = new StringBuilder(parts[0]).append(DIVIDER);
        cluster.takeTranscript().forEach(line -> out.append(INDENT).append(line).append('\n'));
        parts[1].lines().filter(line -> !line.startsWith(INDENT)).forEach(line -> {
            out.append(line).append('\n');
            if (!line.isBlank() && !line.startsWith("#")) {
                boolean quiet = line.startsWith("quietly ");
                execute(cluster, line.substring(quiet ? "quietly ".length() : 0).split(" "));
                if (quiet) {
                    cluster.deliverAll();
                    cluster.takeTranscript();
                }
            }
            cluster.takeTranscript()
                    .forEach(entry -> out.append(INDENT).append(entry).append('\n'));
        });
        return out.toString();
    }

    private static void execute(ScriptedCluster cluster, String[] words) {
        switch (words[0]) {
            case "request" ->
                cluster.request(cluster.idOf(words[1]), video(words), words.length > 4 ? value(words[4]) : 0);
            case "close" -> cluster.close(value(words[1]));
            case "deliver" -> cluster.deliver(queuePosition(words));
            case "drop" -> cluster.drop(queuePosition(words));
            case "duplicate" -> cluster.duplicate(queuePosition(words));
            case "settle" -> cluster.deliverAll();
            case "wait" -> cluster.advance(Unit.MICROS.parse(words[1]).orElseThrow());
            case "restart" -> cluster.restart(cluster.idOf(words[1]));
            case "stop" -> cluster.handle(cluster.idOf(words[1]), new ServerEvent.Stop());
            case "tell" ->
                cluster.handle(
                        cluster.idOf(words[1]),
                        new ServerEvent.Membership(cluster.idOf(words[2]), words[3].equals("up")));
            case "levels" -> cluster.logGauges();
            case "idle" -> assertThat(cluster.isIdle()).as("idle").isTrue();
            case "purge" -> cluster.transfers().askPurge(cluster.idOf(words[1]), value(words[2]));
            case "deleted" -> cluster.transfers().finishDeletion(cluster.idOf(words[1]));
            case "disk-full" -> cluster.transfers().report(cluster.idOf(words[1]), new TransferEvent.DiskFull());
            default -> reportTransfer(cluster.transfers(), cluster.idOf(words[1]), words);
        }
    }

    /** Runs a command by which a server's host reports on video, as in {@code finish proxy-1 fetch=3}. */
    private static void reportTransfer(ScriptedTransfers transfers, ServerId server, String[] words) {
        long id = value(words[2]);
        switch (words[0]) {
            case "begin" ->
                transfers.begin(server, id, words.length > 3 ? OptionalLong.of(value(words[3])) : OptionalLong.empty());
            case "finish" -> transfers.finish(server, id);
            case "break" -> transfers.fail(server, id, true);
            case "refuse" -> transfers.fail(server, id, false);
            case "withdraw" -> transfers.report(server, new TransferEvent.Withdrawn(id));
            case "unusable" -> transfers.report(server, new TransferEvent.Unusable(id, words.length > 3));
            case "found" -> transfers.report(server, new TransferEvent.Found(video(words)));
            default -> throw new AssertionError("No such command: " + words[0]);
        }
    }

    /** Returns the index of the message in flight that a command names. Scripts count from 1, which is the default. */
    private static int queuePosition(String[] words) {
        return words.length > 1 ? Integer.parseInt(words[1]) - 1 : 0;
    }

    /** Reads {@code video=7 size=4}. Videos play at a byte a second, so that a size is also a length. */
    private static Video video(String[] words) {
        return new Video(value(words[2]), value(words[3]), 8);
    }

    private static long value(String assignment) {
        return Long.parseLong(assignment.split("=")[1]);
    }
}
