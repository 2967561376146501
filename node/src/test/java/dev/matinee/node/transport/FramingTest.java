package dev.matinee.node.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A message of any size crosses in frames that Artery can carry, and a missing frame is noticed. */
class FramingTest {
    private static final String SENDER = Endpoint.addressOf("127.0.0.1:7355");
    private static final RemoteMessage SMALL = new ToDriver.Pong();
    private static final RemoteMessage LARGE = new ToDriver.Refused("x".repeat(3 * Frame.MAX_PAYLOAD_BYTES));

    private final FrameWriter writer = new FrameWriter(5);
    private final List<Frame> frames = new ArrayList<>();
    private final List<TransportEvent> events = new ArrayList<>();

    @Test
    void messagesArriveWholeAndInOrder() {
        write(SMALL, LARGE, SMALL);

        readAll();

        assertThat(frames).hasSize(6).allMatch(frame -> frame.bytes().length < 256 << 10);
        assertThat(events).containsExactly(received(SMALL), received(LARGE), received(SMALL));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void aMissingPartLosesOnlyItsOwnMessageAndIsReported(int missing) {
        write(SMALL, LARGE, SMALL);
        frames.remove(missing);

        readAll();

        assertThat(events)
                .containsExactly(
                        received(SMALL),
                        new TransportEvent.Lost(SENDER, "the connection from 127.0.0.1:7355 lost 1 messages"),
                        received(SMALL));
    }

    @Test
    void bytesThatAreNoMessageAreReported() {
        writer.write(SMALL, new byte[] {-1, 127}, frames::add);

        readAll();

        assertThat(events).singleElement().isInstanceOf(TransportEvent.Lost.class);
    }

    @Test
    void aMessageBeyondTheLimitIsRefusedByName() {
        assertThatThrownBy(() -> writer.write(SMALL, new byte[FrameWriter.MAX_MESSAGE_BYTES + 1], frames::add))
                .hasMessageContaining("a pong message has 67,108,865 bytes");
    }

    private void write(RemoteMessage... messages) {
        for (RemoteMessage message : messages) {
            writer.write(message, RemoteCodec.get().encode(message), frames::add);
        }
    }

    private void readAll() {
        FrameReader reader = new FrameReader(SENDER, events::add);
        for (Frame frame : frames) {
            ByteBuffer bytes = ByteBuffer.wrap(frame.bytes());
            byte kind = bytes.get();
            assertThat(bytes.getInt()).isEqualTo(5);
            reader.read(kind, bytes);
        }
    }

    private static TransportEvent received(RemoteMessage message) {
        return new TransportEvent.Received(SENDER, message);
    }
}
