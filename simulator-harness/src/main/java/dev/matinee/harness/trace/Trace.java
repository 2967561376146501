package dev.matinee.harness.trace;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.BlockSpool;
import dev.matinee.harness.trace.block.ExternalSort;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.format.TraceOptions;
import dev.matinee.harness.trace.format.TraceReader;
import dev.matinee.harness.trace.text.DecompressingInput;
import dev.matinee.protocol.transfer.DiskFootprint;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The requests of a trace in time order, with ties in file order. The files are read when they are first needed.
 *
 * <p>Time starts at the first request. Videos and clients are numbered from 0 as they first appear in time order, so
 * the order of the rows in the file matters only for ties.
 *
 * <p>There are two ways to read. {@link #tryStream} makes one pass and stores nothing, but works only if the files are
 * already sorted and their requests need not be rewritten as versions or slices. {@link #blocks()} always works: it
 * stores the requests in a {@link BlockSpool}, and sorts and rewrites them as needed.
 */
public final class Trace implements RequestSource {
    /** Aborts a streaming pass from inside the reader's callback. */
    private static final class CannotStream extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final TraceOptions options;
    private final Consumer<String> notes;
    private @Nullable BlockSpool spool;

    /** Null until the trace has been stored or inspected. */
    private @Nullable TraceInspection inspection;

    /** False if a file is a pipe, which could not be read again after a failed pass, or if a pass has failed. */
    private boolean mayStream;

    private boolean isSliced;

    Trace(TraceOptions options, Consumer<String> notes) {
        this.options = options;
        this.notes = notes;
        this.mayStream = options.files().stream().allMatch(DecompressingInput::canBeReadAgain)
                && !options.slicing().evenWithoutRanges()
                && !splitsVersions();
    }

    private boolean splitsVersions() {
        return options.sizeChange() == TraceOptions.SizeChange.NEW_VERSION
                && options.sizeBytes().isEmpty();
    }

    private boolean needsSlicing(BlockBuilder read) {
        if (options.slicing().keepsWholeFiles()) {
            // The slicer is then needed only to learn how large the files are.
            return read.hasRanges() && options.sizeBytes().isEmpty();
        }
        return options.slicing().evenWithoutRanges() || read.hasRanges() || read.isFromServe();
    }

    /**
     * {@inheritDoc}
     *
     * <p>It stops at the first block that has a range, or a row out of time order. It is not tried if the trace is
     * stored already or cannot be read twice.
     */
    @Override
    public synchronized boolean tryStream(Consumer<RequestBlock> blocks) {
        return stream(blocks, true).isPresent();
    }

    /** Returns the reader if it has passed on the whole trace. */
    private Optional<TraceReader> stream(Consumer<RequestBlock> blocks, boolean needsOrder) {
        if (!mayStream || spool != null) {
            return Optional.empty();
        }
        AtomicReference<BlockBuilder> builder = new AtomicReference<>();
        TraceReader reader = new TraceReader(options, notes, block -> {
            BlockBuilder read = requireNonNull(builder.get());
            if ((needsOrder && read.outOfOrderCount() > 0) || needsSlicing(read)) {
                throw new CannotStream();
            }
            blocks.accept(withUsersSize(block));
        });
        builder.set(reader.requests());
        try {
            reader.read();
            return Optional.of(reader);
        } catch (CannotStream e) {
            mayStream = false;
            return Optional.empty();
        }
    }

    private RequestBlock withUsersSize(RequestBlock block) {
        return options.sizeBytes().isPresent() && !isSliced
                ? block.withEverySize(options.sizeBytes().getAsLong())
                : block;
    }

    @Override
    public Iterable<RequestBlock> blocks() {
        BlockSpool sorted = spool(progress -> {});
        return () -> IntStream.range(0, sorted.blockCount())
                .mapToObj(sorted::get)
                .map(this::withUsersSize)
                .iterator();
    }

    /** Returns the time of the last request. The first use reads the whole trace. */
    public long lastMicros() {
        BlockSpool sorted = spool(progress -> {});
        RequestBlock last = sorted.get(sorted.blockCount() - 1);
        return last.micros(last.size() - 1);
    }

    /** Returns the trace's statistics. The first use reads the whole trace, and stores it only if it must. */
    public synchronized TraceInspection inspect(DoubleConsumer progress) {
        if (inspection == null) {
            TraceInspection streamed = new TraceInspection();
            stream(
                            block -> {
                                streamed.add(block);
                                progress.accept(block.progress());
                            },
                            false)
                    .ifPresentOrElse(reader -> inspection = streamed.finish(reader), () -> spool(progress));
        }
        return requireNonNull(inspection);
    }

    private synchronized BlockSpool spool(DoubleConsumer progress) {
        if (spool == null) {
            BlockSpool inFileOrder = new BlockSpool();
            TraceInspection asRead = new TraceInspection();
            TraceReader reader = new TraceReader(options, notes, block -> {
                inFileOrder.add(block);
                asRead.add(withUsersSize(block));
                progress.accept(block.progress());
            });
            reader.read();
            BlockSpool sorted = reader.requests().outOfOrderCount() == 0
                    ? inFileOrder
                    : ExternalSort.sort(inFileOrder, ExternalSort.BLOCKS_PER_PART);
            BlockSpool versioned = splitsVersions() ? sorted.rewrite(new VersionSplitter()::rewrite) : sorted;
            isSliced = needsSlicing(reader.requests());
            spool = isSliced ? slice(versioned, reader.requests()) : versioned;
            inspection = (isSliced || splitsVersions() ? TraceInspection.of(spool) : asRead).finish(reader);
        }
        return spool;
    }

    private BlockSpool slice(BlockSpool files, BlockBuilder read) {
        if (options.slicing().keepsWholeFiles()) {
            return files.rewrite(new RangeSlicer(files, options, LongUnaryOperator.identity())::rewrite);
        }
        boolean countsOverhead = read.isFromServe();
        notes.accept(String.format(
                Locale.ROOT,
                "%s: is played as slices of %,d bytes, so each slice that a response touches is one request. %s",
                options.name(),
                options.slicing().bytes(),
                countsOverhead
                        ? "Each takes the space that it does on the disk of serve, and --slice must equal serve.slice"
                        : "--slice gives another size"));
        LongUnaryOperator storedBytes = countsOverhead ? DiskFootprint::of : LongUnaryOperator.identity();
        return files.rewrite(new RangeSlicer(files, options, storedBytes)::rewrite);
    }
}
