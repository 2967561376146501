package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.TraceWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Spliterators;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code matinee generate}: writes the requests of a scenario's workload as a trace file, without running them. */
@Command(
        name = "generate",
        description = "Write a scenario's requests as a trace, warm-up included.",
        footerHeading = "%nExample:%n",
        footer = "  matinee generate conf/directory.conf --format oracleGeneral --out requests.bin")
final class GenerateCommand implements Callable<Integer> {
    private static final Map<String, TraceWriter.Format> KINDS = Map.of(
            "csv",
            TraceWriter.Format.CSV,
            "webcachesim",
            TraceWriter.Format.WEBCACHESIM,
            "oracleGeneral",
            TraceWriter.Format.ORACLE_GENERAL);

    @Parameters(paramLabel = "SCENARIO", description = "A scenario file, in HOCON.")
    private Path file = Path.of("");

    @Option(names = "--format", paramLabel = "FORMAT", description = "csv (the default), webcachesim or oracleGeneral.")
    private String format = "csv";

    @Option(names = "--out", paramLabel = "FILE", description = "A new file (default: standard output).")
    private @Nullable Path out;

    @Option(names = "--requests", paramLabel = "N", description = "Write this many, however long they take.")
    private @Nullable String requests;

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed.")
    private @Nullable String seed;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Change a key of the scenario.")
    private List<String> assignments = new ArrayList<>();

    @Mixin
    private CommandConsole console = new CommandConsole();

    @Override
    public Integer call() throws IOException {
        TraceWriter.Format kind = Setting.ofOption("--format", format).asChoice(KINDS);
        ScenarioSource source = ScenarioSource.file(file).setAll(assignments);
        Scenario scenario = Scenario.read(
                (seed == null ? source : source.with("--seed", "seed", seed)).resolve(),
                new TraceCache(console::note),
                console::note);
        scenario.players()
                .ifPresent(players -> console.note(
                        "the trace has a row for each viewer of a video, and no segments or live channels"));
        Iterator<Arrival> arrivals = arrivals(scenario);
        // A truncated trace would look valid, so write to a temporary file and publish it only when it is complete.
        Path tempFile = out == null ? Files.createTempFile("matinee", ".part") : tempFileFor(out);
        try {
            write(arrivals, kind, scenario.deployment().entrances().size(), tempFile);
            publish(tempFile, kind);
        } finally {
            Files.deleteIfExists(tempFile);
        }
        return 0;
    }

    /** Returns a temporary name in the target's folder, so that moving the finished file there is only a rename. */
    private static Path tempFileFor(Path target) {
        Path folder = target.toAbsolutePath().resolveSibling("");
        if (Files.exists(target) || !Files.isDirectory(folder)) {
            throw new BadInputException(
                    "--out: " + (Files.exists(target) ? target + " is there already" : "there is no folder " + folder));
        }
        return folder.resolve(
                target.getFileName() + "." + ProcessHandle.current().pid() + ".part");
    }

    private Iterator<Arrival> arrivals(Scenario scenario) {
        Stream<Arrival> all = StreamSupport.stream(
                Spliterators.spliteratorUnknownSize(scenario.workload().arrivals(), 0), false);
        if (requests != null) {
            // A workload with no regular arrivals ends with one at the end of time.
            return all.takeWhile(arrival -> arrival.atMicros() < Long.MAX_VALUE)
                    .limit(Setting.ofOption("--requests", requests).asLong(1, Long.MAX_VALUE))
                    .iterator();
        }
        return all.takeWhile(arrival -> arrival.atMicros() < scenario.endMicros())
                .iterator();
    }

    private static void write(Iterator<Arrival> arrivals, TraceWriter.Format kind, int ingressServers, Path tempFile)
            throws IOException {
        if (kind == TraceWriter.Format.ORACLE_GENERAL) {
            try (RandomAccessFile records = new RandomAccessFile(tempFile.toFile(), "rw")) {
                TraceWriter.writeOracleGeneral(arrivals, records);
            }
        } else {
            try (Writer text = Files.newBufferedWriter(tempFile)) {
                TraceWriter.writeText(arrivals, kind, ingressServers, text);
            }
        }
    }

    /** Moves the finished trace to {@code --out}, or else copies it to standard output. */
    private void publish(Path tempFile, TraceWriter.Format kind) throws IOException {
        if (out != null) {
            Files.move(tempFile, out);
        } else if (kind == TraceWriter.Format.ORACLE_GENERAL) {
            Files.copy(tempFile, new FileOutputStream(FileDescriptor.out));
        } else {
            try (Reader text = Files.newBufferedReader(tempFile)) {
                text.transferTo(console.out());
            }
            // Flushes the output, and fails if any of it could not be written.
            console.print("");
        }
    }
}
