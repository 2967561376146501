package dev.matinee.node.transport;

import dev.matinee.node.message.RemoteMessage;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Messenger} gives Artery to send: a greeting, a whole message or a part of one, already encoded.
 *
 * <p>The first byte is the kind. A greeting follows as text. Otherwise the sender's id and the frame's sequence number
 * come next, and then the bytes of the message.
 */
public final class Frame {
    static final byte GREETING = 0;
    static final byte GREETING_REPLY = 1;
    static final byte WHOLE = 2;
    static final byte FIRST_PART = 3;
    static final byte MIDDLE_PART = 4;
    static final byte LAST_PART = 5;

    /** The most bytes of a message in one frame. Artery drops a frame of over 256 KiB. */
    public static final int MAX_PAYLOAD_BYTES = 128 << 10;

    private final byte[] bytes;

    /** The message of which this frame is the whole or a part. Only the sender has it, to count and to name frames. */
    private final @Nullable RemoteMessage message;

    Frame(byte[] bytes, @Nullable RemoteMessage message) {
        this.bytes = bytes;
        this.message = message;
    }

    static Frame of(Greeting greeting, boolean isReply) {
        byte[] text = greeting.encode();
        return new Frame(
                ByteBuffer.allocate(1 + text.length)
                        .put(isReply ? GREETING_REPLY : GREETING)
                        .put(text)
                        .array(),
                null);
    }

    byte[] bytes() {
        return bytes;
    }

    Optional<RemoteMessage> message() {
        return Optional.ofNullable(message);
    }

    boolean beginsMessage() {
        return bytes[0] == WHOLE || bytes[0] == FIRST_PART;
    }
}
