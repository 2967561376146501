package dev.matinee.node.transport;

import dev.matinee.node.message.ToDriver;
import dev.matinee.protocol.server.Message;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSelectionMessage;
import org.apache.pekko.remote.artery.RemoteInstrument;

/**
 * Counts the frames and bytes that this JVM sends through Artery, by purpose: {@code protocol}, {@code driver} (every
 * other message of a {@link Messenger}), {@code heartbeat}, {@code gossip} and {@code other_pekko}. TCP's and TLS's
 * headers are not included.
 *
 * <p>{@code node.conf} names this class, and Artery creates several instances of it, so the counts are static.
 */
public final class WireMeter extends RemoteInstrument {
    /** The number by which Artery tells this instrument from any other. */
    private static final byte IDENTIFIER = 7;

    /** Artery over TCP puts each frame's length before it. */
    private static final int FRAME_HEADER_BYTES = 4;

    private static final Map<String, LongAdder> COUNTS = new ConcurrentHashMap<>();

    public static void reset() {
        COUNTS.clear();
    }

    public static List<ToDriver.WireCount> counts() {
        return COUNTS.entrySet().stream()
                .map(entry ->
                        new ToDriver.WireCount(entry.getKey(), entry.getValue().sum()))
                .toList();
    }

    @Override
    public byte identifier() {
        return IDENTIFIER;
    }

    @Override
    public void remoteMessageSent(ActorRef recipient, Object sent, ActorRef sender, int size, long nanos) {
        Object message = sent instanceof ActorSelectionMessage selection ? selection.msg() : sent;
        Object content = MessageNames.contentOf(message);
        String purpose = purposeOf(message, content);
        if (!(message instanceof Frame frame) || frame.beginsMessage()) {
            add(purpose + "_messages", 1);
            if (content instanceof Message) {
                add("protocol_payload_bytes", RemoteCodec.get().size(content));
            }
        }
        add(purpose + "_bytes", size + FRAME_HEADER_BYTES);
    }

    /** Pekko's own message classes are not public, so they are recognised by their names. */
    private static String purposeOf(Object message, Object content) {
        String name = content.getClass().getName();
        if (content instanceof Message) {
            return "protocol";
        }
        if (message instanceof Frame) {
            return "driver";
        }
        if (name.contains("Heartbeat")) {
            return "heartbeat";
        }
        return name.startsWith("org.apache.pekko.cluster.Gossip") ? "gossip" : "other_pekko";
    }

    private static void add(String name, long amount) {
        COUNTS.computeIfAbsent(name, absent -> new LongAdder()).add(amount);
    }

    @Override
    public void remoteWriteMetadata(ActorRef recipient, Object message, ActorRef sender, ByteBuffer buffer) {}

    @Override
    public void remoteReadMetadata(ActorRef recipient, Object message, ActorRef sender, ByteBuffer buffer) {}

    @Override
    public void remoteMessageReceived(ActorRef recipient, Object message, ActorRef sender, int size, long nanos) {}
}
