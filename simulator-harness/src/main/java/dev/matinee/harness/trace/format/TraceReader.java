package dev.matinee.harness.trace.format;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.log.LinePattern;
import dev.matinee.harness.trace.log.LogReader;
import dev.matinee.harness.trace.row.MissingSizeRule;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.SkippedRows;
import dev.matinee.harness.trace.text.DecompressingInput;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.trace.text.TextSample;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files of a trace once, one after another, and passes their requests on in blocks, in file order. For each
 * file it detects the compression, the text encoding and the format, and then calls the format's reader.
 */
public final class TraceReader {
    /**
     * How one file was read, as {@code matinee inspect} shows it. The components' names are JSON fields.
     *
     * @param compression empty if the file is not compressed
     * @param columns the column mapping, or empty if the format has none
     * @param leftOut the number of skipped rows by reason
     */
    public record FileFacts(
            String file,
            String compression,
            String encoding,
            String format,
            String columns,
            long requests,
            Map<String, Long> leftOut) {}

    /** In a shorter trace, it is no surprise if no video is asked for twice. */
    private static final int MIN_REQUESTS_TO_EXPECT_A_REPEAT = 20;

    private final TraceOptions options;
    private final Consumer<String> notes;
    private final BlockBuilder requests;
    private final List<FileFacts> facts = new ArrayList<>();
    private @Nullable DecompressingInput current;
    private boolean lacksSizes;
    private boolean leftOutForNoSize;

    public TraceReader(TraceOptions options, Consumer<String> notes, Consumer<RequestBlock> blocks) {
        this.options = options;
        this.notes = notes;
        this.requests = new BlockBuilder(block -> {
            block.setProgress(
                    current == null
                            ? 1
                            : (facts.size() + current.progress())
                                    / options.files().size());
            blocks.accept(block);
        });
    }

    public BlockBuilder requests() {
        return requests;
    }

    /** Returns how each file that has been read so far was read. */
    public List<FileFacts> facts() {
        return facts;
    }

    /** Whether some file has no sizes, so that its videos count as one byte each. */
    public boolean lacksSizes() {
        return lacksSizes;
    }

    /** Reads all the files. A trace with no requests is rejected. */
    public void read() {
        options.files().forEach(this::read);
        current = null;
        if (requests.count() == 0) {
            throw leftOutForNoSize
                    ? MissingSizeRule.noSizesError(options.name())
                    : new BadInputException(options.name() + ": has no requests");
        }
        requests.flush();
        if (requests.count() >= MIN_REQUESTS_TO_EXPECT_A_REPEAT
                && requests.count() == requests.videos().count()) {
            notes.accept(
                    options.name() + ": no video is asked for twice, so nothing can hit. Is the right column read? "
                            + "matinee inspect shows which.");
        }
    }

    private void read(Path file) {
        try (DecompressingInput input = DecompressingInput.open(file)) {
            current = input;
            ReadContext context = ReadContext.of(input, options.rows(), requests, notes);
            if (isReadAsOracleGeneral(context)) {
                OracleGeneralReader.read(context);
                finishFile(context, "binary", TraceFormat.ORACLE_GENERAL, "");
            } else {
                readText(context);
            }
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }

    private boolean isReadAsOracleGeneral(ReadContext context) throws IOException {
        byte[] sample = context.input().sample();
        if (options.format() != TraceFormat.ORACLE_GENERAL) {
            return options.format() == TraceFormat.AUTO && OracleGeneralReader.looksLike(sample);
        }
        if (sample.length > 0 && !OracleGeneralReader.looksLike(sample)) {
            context.notes().accept("does not look like oracleGeneral, but is read as that since --format says so");
        }
        return true;
    }

    private void readText(ReadContext context) throws IOException {
        DecompressingInput input = context.input();
        byte[] start = input.sample();
        Charset encoding = TextFile.decode(input).orElseThrow(() -> WrongFileCheck.unknownBinary(input.file(), start));
        TextSample sample = TextSample.of(input);
        TraceFormat format = formatOf(input.file(), sample);
        String columns = "";
        if (format == TraceFormat.PATTERN || format.newLineParser().isPresent()) {
            columns = readLog(context, sample, format);
        } else if (!sample.isBlankText()) {
            columns = format.readTable(context, sample);
        }
        finishFile(context, encoding.name(), format, columns);
    }

    /**
     * Returns the format that the user set, or else the detected one. Columns that are given by number imply that the
     * file is a table, unless it is JSON.
     */
    private TraceFormat formatOf(Path file, TextSample sample) {
        if (options.format() == TraceFormat.CACHELIB && TraceFormat.detect(sample) != TraceFormat.CACHELIB) {
            // CacheLib's traces have several layouts, which their headers tell apart.
            return TraceFormat.CSV;
        }
        if (options.format() != TraceFormat.AUTO) {
            return options.format();
        }
        TraceFormat detected = TraceFormat.detect(sample);
        boolean isLog = detected.newLineParser().isPresent();
        if (!isLog || (detected == TraceFormat.JSON && sample.lines().get(0).startsWith("["))) {
            WrongFileCheck.requireNoOtherText(file, sample);
        }
        boolean keepsFormat =
                detected == TraceFormat.JSON || (isLog && !options.rows().numbersAnyColumn());
        return keepsFormat || options.rows().columns().isEmpty() ? detected : TraceFormat.CSV;
    }

    private String readLog(ReadContext context, TextSample sample, TraceFormat format) {
        format.note(sample).ifPresent(context.notes());
        LogReader log = new LogReader(context);
        log.read(sample, () -> format.newLineParser().orElseGet(() -> new LinePattern(options.logFormat())));

        // The fields of the other formats are fixed, so how they are read is no guess.
        if ((format == TraceFormat.JSON || format == TraceFormat.PATTERN)
                && !log.describeColumns().isEmpty()) {
            context.notes()
                    .accept("is read as --columns " + log.describeColumns()
                            + (log.hasTimes() ? "" : ", and has no known time, so its requests are a second apart"));
        }
        return log.describeColumns();
    }

    private void finishFile(ReadContext context, String encoding, TraceFormat format, String columns) {
        SkippedRows skippedRows = context.skippedRows();
        context.sizeRule().finish();
        skippedRows.requireMostlyReadable();
        skippedRows.describe().forEach(context.notes());
        lacksSizes |= context.sizeRule().countsVideos();
        leftOutForNoSize |= skippedRows.hasAny(SkippedRows.Reason.NO_SIZE);
        facts.add(new FileFacts(
                context.input().file().toString(),
                context.input().compression(),
                encoding,
                format.label(),
                columns,
                skippedRows.acceptedRows(),
                skippedRows.counts()));
    }
}
