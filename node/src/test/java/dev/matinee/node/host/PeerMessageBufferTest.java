package dev.matinee.node.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PeerMessageBufferTest {
    private record Hello() implements Message {}

    private final PeerMessageBuffer buffer = new PeerMessageBuffer();

    @Test
    void messagesAreDroppedOnlyIfTheirServerIsNotMoving() {
        buffer.keepAll();
        add(15_000);
        assertThat(buffer.drain()).hasSize(15_000);

        add(15_000);
        assertThat(buffer.drain()).hasSize(10_000);
    }

    private void add(int messages) {
        LongStream.rangeClosed(1, messages)
                .forEach(serial -> buffer.add(
                        new ToServer.PeerMessage(new ServerId(0), new EventId(1, 1, serial), 0, new Hello())));
    }
}
