package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.node.transport.ShardSerializer;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.wire.WireType;
import java.util.Arrays;
import java.util.List;

/** Counts messages and their encoded bytes: by type between servers, and as one total to and from clients. */
final class MessageStats {
    private final List<WireType> types;
    private final long[] countByType;
    private final long[] bytesByType;
    private long lost;
    private long clientMessages;
    private long clientBytes;

    MessageStats(Protocol protocol) {
        types = protocol.wireTypes().stream()
                .filter(type -> Message.class.isAssignableFrom(type.type()))
                .toList();
        countByType = new long[types.stream().mapToInt(WireType::id).max().orElse(0) + 1];
        bytesByType = new long[countByType.length];
    }

    void recordServerMessage(int wireType, int size, boolean wasLost) {
        countByType[wireType]++;
        bytesByType[wireType] += size;
        lost += wasLost ? 1 : 0;
    }

    void recordClientMessages(long messages, long size) {
        clientMessages += messages;
        clientBytes += size;
    }

    void report(Metrics metrics, long requests) {
        long messages = Arrays.stream(countByType).sum();
        long bytes = Arrays.stream(bytesByType).sum();
        metrics.putCount("messages", messages);
        types.forEach(type -> metrics.putCount("messages_by_type." + type.label(), countByType[type.id()]));
        metrics.putCount("message_bytes", bytes);
        types.forEach(type -> metrics.putCount("message_bytes_by_type." + type.label(), bytesByType[type.id()]));
        metrics.putCount("wire_bytes", bytes + messages * ShardSerializer.TYPICAL_ENVELOPE_BYTES);
        metrics.putCount("messages_lost", lost);
        metrics.putRatio("messages_per_request", (double) messages, (double) requests);
        metrics.putRatio("message_bytes_per_request", (double) bytes, (double) requests);
        metrics.putCount("client_messages", clientMessages);
        metrics.putCount("client_message_bytes", clientBytes);
        metrics.putRatio("client_messages_per_request", (double) clientMessages, (double) requests);
    }
}
