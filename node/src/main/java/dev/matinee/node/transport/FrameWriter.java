package dev.matinee.node.transport;

import dev.matinee.core.RunFailedException;
import dev.matinee.node.message.RemoteMessage;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.function.Consumer;

/** Divides the messages for one receiver into frames that Artery can carry, and numbers them. */
final class FrameWriter {
    /** No message of Matinee's own comes near this size. It bounds what a receiver must hold of an unfinished one. */
    static final int MAX_MESSAGE_BYTES = 64 << 20;

    private static final int HEADER_BYTES = 1 + Integer.BYTES + Integer.BYTES;

    private final int senderId;
    private int nextSequence;

    FrameWriter(int senderId) {
        this.senderId = senderId;
    }

    /**
     * Passes on the frames of an encoded message. Those of two messages never interleave, and they go out in the order
     * of their numbers.
     */
    synchronized void write(RemoteMessage message, byte[] encoded, Consumer<Frame> frames) {
        if (encoded.length > MAX_MESSAGE_BYTES) {
            throw new RunFailedException(String.format(
                    Locale.ROOT,
                    "%s has %,d bytes, and no message may have more than %,d",
                    MessageNames.of(message),
                    encoded.length,
                    MAX_MESSAGE_BYTES));
        }
        for (int from = 0; from < encoded.length; from += Frame.MAX_PAYLOAD_BYTES) {
            int length = Math.min(Frame.MAX_PAYLOAD_BYTES, encoded.length - from);
            ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + length)
                    .put(kindOf(from == 0, from + length == encoded.length))
                    .putInt(senderId)
                    .putInt(nextSequence++)
                    .put(encoded, from, length);
            frames.accept(new Frame(frame.array(), message));
        }
    }

    private static byte kindOf(boolean isFirst, boolean isLast) {
        if (isFirst) {
            return isLast ? Frame.WHOLE : Frame.FIRST_PART;
        }
        return isLast ? Frame.LAST_PART : Frame.MIDDLE_PART;
    }
}
