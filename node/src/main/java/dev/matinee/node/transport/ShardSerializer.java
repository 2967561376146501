package dev.matinee.node.transport;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.Arrays;
import org.apache.pekko.serialization.JSerializer;
import org.jspecify.annotations.Nullable;

/**
 * The Pekko serializer of what one node's Cluster Sharding sends to another's: a protocol message, or a node's
 * heartbeat. Protocol messages are small and many, so their envelope is written by hand, without type tags and with
 * each number in as few bytes as it needs. {@code node.conf} names this class.
 */
public final class ShardSerializer extends JSerializer {
    /**
     * What a protocol message costs on the wire beyond its own encoding, give or take four bytes. Artery takes 34: the
     * frame's length, its header and an empty manifest. The rest is the run, the receiver, the event id and the time.
     */
    public static final int TYPICAL_ENVELOPE_BYTES = 46;

    private static final int IDENTIFIER = 79;

    /** Takes the place of the receiver's number, which otherwise counts from 1. */
    private static final int HEARTBEAT = 0;

    private static final int INITIAL_BUFFER_BYTES = 96;

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public boolean includeManifest() {
        return false;
    }

    @Override
    public byte[] toBinary(Object value) {
        ToShard envelope = (ToShard) value;
        Output output = new Output(INITIAL_BUFFER_BYTES, -1);
        output.writeShort(envelope.run());
        if (envelope.message() instanceof EntityMessage.NodeHeartbeat heartbeat) {
            output.writeVarInt(HEARTBEAT, true);
            output.writeLong(heartbeat.senderUid());
            output.writeBoolean(heartbeat.hasHeardReceiver());
        } else {
            ToServer.PeerMessage peerMessage = (ToServer.PeerMessage) envelope.message();
            output.writeVarInt(peerMessage.to().index() + 1, true);
            output.writeVarInt(peerMessage.eventId().issuer(), true);
            output.writeVarLong(peerMessage.eventId().incarnation(), true);
            output.writeVarLong(peerMessage.eventId().serial(), true);
            output.writeVarLong(peerMessage.nowMicros(), true);
            output.writeBytes(RemoteCodec.get().encode(peerMessage.message()));
        }
        return output.toBytes();
    }

    @Override
    public Object fromBinaryJava(byte[] bytes, @Nullable Class<?> manifest) {
        Input input = new Input(bytes);
        short run = input.readShort();
        int receiver = input.readVarInt(true);
        if (receiver == HEARTBEAT) {
            return new ToShard(
                    ToShard.THIS_NODE, run, new EntityMessage.NodeHeartbeat(input.readLong(), input.readBoolean()));
        }
        EventId eventId = new EventId(input.readVarInt(true), input.readVarLong(true), input.readVarLong(true));
        long nowMicros = input.readVarLong(true);
        Message message = (Message) RemoteCodec.get().decode(Arrays.copyOfRange(bytes, input.position(), bytes.length));
        return new ToShard(
                ToShard.THIS_NODE,
                run,
                new ToServer.PeerMessage(new ServerId(receiver - 1), eventId, nowMicros, message));
    }
}
