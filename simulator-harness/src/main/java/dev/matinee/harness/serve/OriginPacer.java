package dev.matinee.harness.serve;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.topology.LinkLayout;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Keeps the origin to its bandwidth. The responses take turns on one link, each with a small piece of its body, and a
 * piece is written when the link would have carried its last byte. So they share the bandwidth equally, and one whose
 * receiver does not read leaves its share to the others.
 *
 * <p>This shares no code with the simulator's flows, which would otherwise be compared with themselves.
 */
final class OriginPacer {
    /** A response whose body is being sent. */
    interface Body {
        long bytesLeft();

        /** Writes the next bytes, and calls {@link OriginPacer#add} again when it is ready for more. */
        void write(int bytes);
    }

    /** A piece takes about this much wall time on the link, within the bounds on its size. */
    private static final long PIECE_MICROS = 2 * Micros.MILLISECOND;

    private static final long MIN_PIECE_BYTES = 1 << 10;
    private static final long MAX_PIECE_BYTES = 1 << 18;

    private final WallClockLoop loop;
    private final long bitsPerSecond;
    private final long pieceBytes;
    private final Deque<Body> waiting = new ArrayDeque<>();
    private boolean busy;

    /** When the link will have carried the present piece. It keeps the fractions that the clock cannot. */
    private double freeMicros;

    /** The bandwidth is in bits a second of media time, or {@link LinkLayout#UNLIMITED}. */
    OriginPacer(WallClockLoop loop, long bitsPerSecond) {
        this.loop = loop;
        this.bitsPerSecond = bitsPerSecond;
        long bytes = Video.bytesIn((long) (PIECE_MICROS * loop.speed()), bitsPerSecond);
        this.pieceBytes = Math.max(MIN_PIECE_BYTES, Math.min(MAX_PIECE_BYTES, bytes));
    }

    boolean isBusy() {
        return busy;
    }

    /** Gives a body its next turn, after those that are waiting. */
    void add(Body body) {
        waiting.add(body);
        if (!busy) {
            freeMicros = (double) loop.mediaClock().nowMicros();
            sendNext();
        }
    }

    private void sendNext() {
        Body body = waiting.poll();
        busy = body != null;
        if (body == null) {
            return;
        }
        int bytes = (int) Math.min(pieceBytes, body.bytesLeft());
        Runnable whenCarried = () -> {
            body.write(bytes);
            sendNext();
        };
        if (bitsPerSecond == LinkLayout.UNLIMITED) {
            loop.post(whenCarried);
        } else {
            freeMicros += (double) bytes * Byte.SIZE * Micros.SECOND / (double) bitsPerSecond;
            loop.mediaClock().at((long) Math.ceil(freeMicros), whenCarried);
        }
    }
}
