package dev.matinee.node.serve;

import dev.matinee.node.http.ByteRange;
import dev.matinee.node.upstream.Upstream;
import io.netty.buffer.ByteBuf;
import java.util.function.LongConsumer;

/** Passes a response to one client piece by piece, with nothing kept. */
final class Relay {
    private final Outlet outlet;
    private final Upstream upstream;
    private final Source.Kind kind;
    private final ByteRange wanted;
    private long position;

    /** The upstream's next byte has this position. */
    Relay(Outlet outlet, Upstream upstream, Source.Kind kind, long position, ByteRange wanted) {
        this.outlet = outlet;
        this.upstream = upstream;
        this.kind = kind;
        this.position = position;
        this.wanted = wanted;
    }

    /** One of the two hears how far it got: when the wanted bytes or the response have ended, or it has broken off. */
    void run(LongConsumer onEnd, LongConsumer onBreak) {
        if (position >= wanted.to()) {
            onEnd.accept(wanted.to());
            return;
        }
        outlet.await(
                upstream.read(),
                piece -> piece.ifPresentOrElse(
                        bytes -> pass(bytes, () -> run(onEnd, onBreak)), () -> onEnd.accept(position)),
                failure -> onBreak.accept(position));
    }

    private void pass(ByteBuf piece, Runnable then) {
        long from = Math.max(position, wanted.from());
        long to = Math.min(position + piece.readableBytes(), wanted.to());
        int skipped = (int) Math.min(from - position, piece.readableBytes());
        position += piece.readableBytes();
        if (from < to) {
            outlet.send(kind, piece.slice(piece.readerIndex() + skipped, (int) (to - from)), then);
        } else {
            piece.release();
            then.run();
        }
    }
}
