package dev.matinee.harness.trace;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.format.TraceOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes a trace file, reads it back, and returns each request as a line of the form "micros video bytes client". If
 * only a part of the video is wanted, the bytes are "wanted/size". The
 * warnings of all reads are collected in {@link #notes}.
 */
final class TraceFixture {
    final List<String> notes = new ArrayList<>();
    private final Path folder;

    TraceFixture(Path folder) {
        this.folder = folder;
    }

    /**
     * Reads the text as a trace, with {@code KEY=VALUE} overrides. A slash between two spaces stands for a line break.
     */
    List<String> read(String text, String... changes) throws IOException {
        return read((text.replace(" / ", "\r\n") + "\r\n").getBytes(StandardCharsets.UTF_8), changes);
    }

    List<String> read(byte[] content, String... changes) throws IOException {
        Path file = Files.write(folder.resolve("log.csv"), content);
        Settings settings = ScenarioSource.defaults()
                .set("workload.trace=" + file)
                .setAll(List.of(changes))
                .resolve();
        return lines(new TraceCache(notes::add).of(TraceOptions.read(settings)).blocks());
    }

    static List<String> lines(Iterable<RequestBlock> blocks) {
        List<String> lines = new ArrayList<>();
        blocks.forEach(block -> IntStream.range(0, block.size())
                .forEach(i -> lines.add(block.micros(i) + " " + block.video(i) + " "
                        + (block.wantedBytes(i) < block.bytes(i) ? block.wantedBytes(i) + "/" : "") + block.bytes(i)
                        + " " + block.client(i))));
        return lines;
    }

    String noted() {
        return String.join("\n", notes);
    }
}
