package dev.matinee.node.transport;

import dev.matinee.node.message.RemoteMessage;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts the frames from one sender together again, and notices from their numbers when some are missing. */
final class FrameReader {
    private final String sender;
    private final Consumer<TransportEvent> events;
    private OptionalInt nextSequence = OptionalInt.empty();

    /** The parts so far of an unfinished message, or null if there is none or a part of it is missing. */
    private @Nullable ByteArrayOutputStream parts;

    FrameReader(String sender, Consumer<TransportEvent> events) {
        this.sender = sender;
        this.events = events;
    }

    /** Reads a frame of this kind, from its sequence number on. */
    void read(byte kind, ByteBuffer frame) {
        checkSequence(frame.getInt());
        byte[] payload = new byte[frame.remaining()];
        frame.get(payload);
        if (kind == Frame.WHOLE) {
            deliver(payload);
            return;
        }
        if (kind == Frame.FIRST_PART) {
            parts = new ByteArrayOutputStream();
        }
        ByteArrayOutputStream message = parts;
        if (message != null && message.size() <= FrameWriter.MAX_MESSAGE_BYTES) {
            message.writeBytes(payload);
            if (kind == Frame.LAST_PART) {
                parts = null;
                deliver(message.toByteArray());
            }
        }
    }

    private void checkSequence(int sequence) {
        int missing = sequence - nextSequence.orElse(sequence);
        nextSequence = OptionalInt.of(sequence + 1);
        if (missing != 0) {
            parts = null;
            events.accept(new TransportEvent.Lost(
                    sender, "the connection from " + Endpoint.hostAndPort(sender) + " lost " + missing + " messages"));
        }
    }

    private void deliver(byte[] encoded) {
        RemoteMessage message;
        try {
            message = (RemoteMessage) RemoteCodec.get().decode(encoded);
        } catch (RuntimeException e) {
            events.accept(new TransportEvent.Lost(
                    sender, "a message from " + Endpoint.hostAndPort(sender) + " could not be read: " + e));
            return;
        }
        events.accept(new TransportEvent.Received(sender, message));
    }
}
