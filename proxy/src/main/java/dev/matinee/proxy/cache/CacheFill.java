package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.proxy.disk.TempFile;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.BodyReader;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Downloads the body of an upstream response into a temporary file, from which any number of clients read at their own
 * pace.
 *
 * <p>Usually the body is one slice. An origin without range support sends the whole response, and the download then
 * pauses whenever it is more than a fixed distance ahead of the furthest byte that a reader has waited for.
 *
 * <p>If the source of a single slice fails, the fill is <em>broken</em>. Its readers go on waiting until it is resumed
 * from another source, or is ended.
 *
 * <p>If the response may not be stored, or the disk or the spool budget runs out, writing ends early and the upstream
 * response stays open. One reader can then {@link #takeOver} the rest, or without a strong validator all share it
 * through a {@link BodySplitter}.
 */
final class CacheFill implements SliceSource {
    /** A reader that waits for the byte at this position. */
    private record Waiter(long position, CompletableFuture<Void> woken) {}

    /** Hears that the fill is broken. It is empty if the body cannot be resumed, and a failure then ends the fill. */
    private final Optional<FetchListener> breakListener;

    private final Optional<BodySplitter> splitter;
    private final Consumer<IOException> onWriteFailed;
    private final long readAheadBytes;
    private final List<Waiter> waiters = new ArrayList<>();
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    private volatile Kind kind;
    private volatile UpstreamResponse upstream;
    private volatile ResponseMeta meta;
    private volatile ByteRange range;
    private volatile long available;
    private @Nullable TempFile tempFile;
    private LongPredicate mayWrite = bytes -> false;
    /** The highest position that a reader has waited for. The read-ahead is measured from here. */
    private long furthestAwaited;

    /** The position at which the present source began. */
    private long sourceFromByte;

    private boolean broken;
    private boolean paused;
    private boolean abandoned;
    /** Whether writing has ended with the upstream response still open, and no reader has taken the response yet. */
    private boolean canTakeOver;

    CacheFill(
            UpstreamFetch.Body body,
            long readAheadBytes,
            Optional<FetchListener> breakListener,
            Consumer<IOException> onWriteFailed) {
        this.onWriteFailed = onWriteFailed;
        this.splitter =
                body.meta().hasStrongValidator() ? Optional.empty() : Optional.of(new BodySplitter(body.upstream()));
        this.kind = body.kind();
        this.upstream = body.upstream();
        this.meta = body.meta();
        this.range = body.range();
        this.readAheadBytes = readAheadBytes;
        this.breakListener = breakListener;
        this.available = range.from();
        this.furthestAwaited = range.from();
        this.sourceFromByte = range.from();
    }

    /**
     * Starts the download, and returns a future that completes normally when writing has ended for any reason.
     *
     * @param file empty if nothing is to be written, so that the whole body is left for one reader to take over
     * @param allowed is given the size of each piece before it is written, and ends the writing by returning false
     */
    CompletableFuture<Void> writeTo(Optional<TempFile> file, LongPredicate allowed) {
        tempFile = file.orElse(null);
        mayWrite = allowed;
        if (file.isPresent()) {
            readNext();
        } else {
            end(true);
        }
        return ended;
    }

    private void readNext() {
        FutureCallbacks.then(
                upstream.read(),
                Runnable::run,
                piece -> piece.ifPresentOrElse(this::onPiece, this::onEndOfBody),
                failure -> onSourceFailed());
    }

    private synchronized void onSourceFailed() {
        if (breakListener.isEmpty() || available == range.to()) {
            end(false);
        } else {
            broken = true;
            upstream.close();
            breakListener.get().onFailed(available > sourceFromByte);
        }
    }

    /** Goes on with a response that has the rest of the range. */
    synchronized void resume(UpstreamFetch.Body rest) {
        if (!broken) {
            rest.upstream().close();
            return;
        }
        broken = false;
        kind = rest.kind();
        upstream = rest.upstream();
        sourceFromByte = available;
        readNext();
    }

    synchronized void endIfBroken() {
        if (broken) {
            broken = false;
            end(false);
        }
    }

    private void onPiece(ByteBuf piece) {
        int bytes = piece.readableBytes();
        if (bytes > range.to() - available) {
            piece.release();
            end(false);
        } else if (mayWrite.test(bytes) && write(piece)) {
            piece.release();
            advance(bytes);
        } else {
            upstream.unread(piece);
            end(true);
        }
    }

    private boolean write(ByteBuf piece) {
        try {
            ByteBuffer bytes = piece.nioBuffer().slice();
            while (bytes.hasRemaining()) {
                file().write(bytes, available - range.from() + bytes.position());
            }
            return true;
        } catch (IOException e) {
            onWriteFailed.accept(e);
            return false;
        }
    }

    private synchronized void advance(int bytes) {
        available += bytes;
        waiters.removeIf(
                waiter -> waiter.position() < available && waiter.woken().complete(null));
        paused = available - furthestAwaited > readAheadBytes && available < range.to();
        if (!paused) {
            readNext();
        } else if (abandoned) {
            end(false);
        }
    }

    private void onEndOfBody() {
        if (meta.length() == ResponseMeta.UNKNOWN_LENGTH) {
            range = new ByteRange(range.from(), available);
            meta = meta.withLength(available);
        }
        if (available < range.to()) {
            onSourceFailed();
        } else {
            end(false);
        }
    }

    /**
     * Ends the writing and wakes every reader. Closes the upstream response unless it is left for a reader to take
     * over.
     */
    private synchronized void end(boolean offerTakeOver) {
        canTakeOver = offerTakeOver && !abandoned;
        paused = false;
        if (!canTakeOver) {
            upstream.close();
        }
        ended.complete(null);
        waiters.forEach(waiter -> waiter.woken().complete(null));
        waiters.clear();
    }

    @Override
    public synchronized CompletableFuture<Void> awaitByte(long position) {
        if (position < available || hasEnded()) {
            return CompletableFuture.completedFuture(null);
        }
        Waiter waiter = new Waiter(position, new CompletableFuture<>());
        waiters.add(waiter);
        furthestAwaited = Math.max(furthestAwaited, position);
        if (paused) {
            paused = false;
            readNext();
        }
        return waiter.woken();
    }

    /**
     * Returns one reader's view of this fill, or empty if the other readers have already passed bytes that are in no
     * file.
     *
     * @param mayTakeOver whether the reader may have the rest of a response that only one can have
     */
    Optional<SliceSource> openHandle(Runnable onRelease, boolean mayTakeOver) {
        if (splitter.isEmpty()) {
            return Optional.of(new ReaderHandle(this, onRelease, mayTakeOver ? this::takeOver : Optional::empty));
        }
        return splitter.get()
                .addBranch()
                .map(branch -> new ReaderHandle(
                        this,
                        () -> {
                            branch.close();
                            onRelease.run();
                        },
                        () -> Optional.of(branch).filter(unused -> hasRest())));
    }

    private synchronized boolean hasRest() {
        return canTakeOver;
    }

    @Override
    public synchronized Optional<BodyReader> takeOver() {
        Optional<BodyReader> rest = canTakeOver ? Optional.of(upstream) : Optional.empty();
        canTakeOver = false;
        return rest;
    }

    /**
     * Abandons the download after its last reader has left. A single slice is still downloaded to its end. A longer
     * response is closed as soon as the download is past the read-ahead from its start.
     */
    @Override
    public synchronized void release() {
        abandoned = true;
        furthestAwaited = range.from();
        if (paused || canTakeOver) {
            end(false);
        }
    }

    @Override
    public Kind kind() {
        return kind;
    }

    @Override
    public ResponseMeta meta() {
        return meta;
    }

    @Override
    public ByteRange range() {
        return range;
    }

    @Override
    public FileChannel file() {
        return requireNonNull(tempFile).file();
    }

    @Override
    public long available() {
        return available;
    }

    @Override
    public boolean hasEnded() {
        return ended.isDone();
    }
}
