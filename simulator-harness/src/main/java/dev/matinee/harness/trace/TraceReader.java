package dev.matinee.harness.trace;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.text.Input;
import dev.matinee.harness.text.TextFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the files of a trace once, in the order in which their rows stand. */
final class TraceReader {
    /** How one file was read. */
    record FileFacts(
            String file,
            String compression,
            String encoding,
            String format,
            String columns,
            long requests,
            Map<String, Long> leftOut) {}

    private final TraceOptions options;
    private final Consumer<String> notes;
    private final Requests requests;
    private final List<FileFacts> facts = new ArrayList<>();
    private @Nullable Input current;

    TraceReader(TraceOptions options, Consumer<String> notes, Consumer<Block> blocks) {
        this.options = options;
        this.notes = notes;
        this.requests = new Requests(options.sizeBytes(), block -> {
            block.share = current == null
                    ? 1
                    : (facts.size() + current.shareRead()) / options.files().size();
            blocks.accept(block);
        });
    }

    Requests requests() {
        return requests;
    }

    List<FileFacts> read() {
        options.files().forEach(this::read);
        current = null;
        if (requests.count() == 0) {
            throw new BadInputException(
                    options.files().stream().map(Path::toString).collect(Collectors.joining(", "))
                            + ": has no requests");
        }
        requests.flush();
        return facts;
    }

    private void read(Path file) {
        try (Input input = Input.open(file)) {
            current = input;
            LeftOut leftOut = new LeftOut(file, requests);
            Reading reading = new Reading(input, options, requests, leftOut, note -> notes.accept(file + ": " + note));
            boolean binary = options.format() == Format.ORACLE_GENERAL
                    || (options.format() == Format.AUTO && OracleGeneral.looksLike(input.sample()));
            String encoding = binary
                    ? "binary"
                    : TextFile.decode(input)
                            .orElseThrow(() -> unknownBinary(file))
                            .name();
            Format format = binary ? Format.ORACLE_GENERAL : formatOf(input);
            byte[] sample = input.sample();
            boolean empty = sample.length < Input.SAMPLE_BYTES
                    && !binary
                    && new String(sample, StandardCharsets.ISO_8859_1).isBlank();
            String columns = empty ? "" : format.read(reading);
            leftOut.requireMostlyReadable();
            leftOut.describe().forEach(reading.notes());
            facts.add(new FileFacts(
                    file.toString(),
                    input.packing(),
                    encoding,
                    format.label(),
                    columns,
                    leftOut.taken(),
                    leftOut.counts()));
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }

    /** Whoever names columns has a table. */
    private Format formatOf(Input input) throws IOException {
        if (options.format() != Format.AUTO) {
            return options.format();
        }
        return options.columns().isEmpty() ? Format.of(input.sample()) : Format.CSV;
    }

    private static BadInputException unknownBinary(Path file) {
        return new BadInputException(
                file + ": is binary, but does not look like oracleGeneral. If it is, give --format oracleGeneral.");
    }
}
