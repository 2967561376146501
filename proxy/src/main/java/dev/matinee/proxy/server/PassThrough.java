package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.upstream.BodyReader;
import io.netty.buffer.ByteBuf;
import java.util.function.LongConsumer;

/**
 * Copies a range of an upstream response to one client without storing it. The next piece is read only when the
 * previous one has been written, and bytes before the range are skipped.
 */
final class PassThrough {
    private final ResponseWriter writer;
    private final BodyReader upstream;
    private final SliceSource.Kind kind;
    private final ByteRange wanted;
    private long position;

    /**
     * Prepares to send the wanted bytes.
     *
     * @param position the position in the body of the next byte that the upstream response will deliver
     */
    PassThrough(ResponseWriter writer, BodyReader upstream, SliceSource.Kind kind, long position, ByteRange wanted) {
        this.writer = writer;
        this.upstream = upstream;
        this.kind = kind;
        this.position = position;
        this.wanted = wanted;
    }

    /**
     * Starts copying. Unless the client disconnects, one of the callbacks is then called with the position reached.
     *
     * @param onEnd called when the wanted range or the upstream body has ended
     * @param onFailure called when reading from upstream has failed
     */
    void run(LongConsumer onEnd, LongConsumer onFailure) {
        if (position >= wanted.to()) {
            onEnd.accept(wanted.to());
            return;
        }
        writer.await(
                upstream.read(),
                piece -> piece.ifPresentOrElse(
                        bytes -> sendWantedPart(bytes, () -> run(onEnd, onFailure)), () -> onEnd.accept(position)),
                failure -> onFailure.accept(position));
    }

    private void sendWantedPart(ByteBuf piece, Runnable then) {
        long from = Math.max(position, wanted.from());
        long to = Math.min(position + piece.readableBytes(), wanted.to());
        int skipped = (int) Math.min(from - position, piece.readableBytes());
        position += piece.readableBytes();
        if (from < to) {
            writer.send(kind, piece.slice(piece.readerIndex() + skipped, (int) (to - from)), then);
        } else {
            piece.release();
            then.run();
        }
    }
}
