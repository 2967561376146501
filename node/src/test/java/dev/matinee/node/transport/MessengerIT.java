package dev.matinee.node.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Real actor systems on loopback, and processes at their peers' addresses that are not what they should be. */
class MessengerIT {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private final List<Messenger> running = new ArrayList<>();
    private final List<TransportEvent> events = new CopyOnWriteArrayList<>();

    @AfterEach
    void shutDown() {
        running.forEach(messenger -> messenger.close(true));
    }

    @Test
    void aMessageOfManyFramesArrives() {
        RemoteMessage large = new ToDriver.Refused("x".repeat(5_000_000));
        Messenger sender = start(0, "");

        sender.send(start(0, "").address(), large);

        await().atMost(TIMEOUT).until(() -> events.contains(new TransportEvent.Received(sender.address(), large)));
    }

    @Test
    void aMessageThatArteryDropsIsNamed() {
        Messenger sender = start(0, "pekko.remote.artery.advanced.outbound-message-queue-size = 8");
        String nobody =
                Endpoint.addressOf(Endpoint.LOOPBACK + ":" + FreePorts.find(1).get(0));

        await().atMost(TIMEOUT).until(() -> {
            IntStream.range(0, 100).forEach(i -> sender.send(nobody, new ToNode.EndRun()));
            return !events.isEmpty();
        });

        assertThat(((TransportEvent.Lost) events.get(0)).description())
                .contains("end_run message", Endpoint.hostAndPort(nobody), "overflow");
        assertThat(SilenceCause.of(nobody, sender)).isEqualTo(SilenceCause.NOT_LISTENING);
    }

    @Test
    void aProcessThatTakesTheAddressOfOneThatHasEndedIsReached() {
        int port = FreePorts.find(1).get(0);
        Messenger sender = start(0, "");
        for (long round = 1; round <= 2; round++) {
            Messenger receiver = start(port, "");
            sendUntilReceived(sender, receiver, new ToNode.Ping(round));
            receiver.close(true);
        }
    }

    /** Artery would end the actor system at the sixth failure of the connection within five seconds. */
    @Test
    void anotherProgramAtAPeersAddressCostsOnlyThatPeer() throws IOException {
        Messenger sender = start(0, "");
        try (ServerSocket stranger = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            String address = Endpoint.addressOf(Endpoint.LOOPBACK + ":" + stranger.getLocalPort());
            stranger.setSoTimeout(50);
            int[] answers = {0};
            await().pollInterval(Duration.ofMillis(1)).atMost(TIMEOUT).until(() -> {
                sender.send(address, new ToNode.EndRun());
                answers[0] += answerLikeAnHttpServer(stranger) ? 1 : 0;
                return answers[0] >= 20;
            });

            assertThat(SilenceCause.of(address, sender)).isEqualTo(SilenceCause.NOT_MATINEE);
        }
        sendUntilReceived(sender, start(0, ""), new ToNode.Ping(1));
    }

    private static boolean answerLikeAnHttpServer(ServerSocket server) throws IOException {
        try (Socket connection = server.accept()) {
            connection.setSoTimeout(200);
            connection.getOutputStream().write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
            connection.getInputStream().readAllBytes();
            return true;
        } catch (SocketTimeoutException none) {
            return false;
        } catch (java.net.SocketException resetByTheSender) {
            return true;
        }
    }

    @Test
    void anActorSystemThatSendsNoGreetingsIsRecognisedAsAnEarlierBuild() {
        ActorSystem<Object> earlier =
                ActorSystems.start(Behaviors.ignore(), ActorSystems.driverConfig(ConfigFactory.empty()));
        try {
            Messenger sender = start(0, "");

            await().atMost(TIMEOUT)
                    .until(() -> SilenceCause.of(earlier.address().toString(), sender) == SilenceCause.EARLIER_BUILD);
        } finally {
            earlier.terminate();
        }
    }

    /** Pekko logs a stack trace for every message that it cannot decode, and a peer sends two heartbeats a second. */
    @Test
    void theMessagesOfAnEarlierBuildAreDecodedAsNothing() {
        Serialization serialization = SerializationExtension.get(start(0, "").system());

        Object decoded = serialization
                .deserialize(new byte[100], EarlierBuildSerializer.IDENTIFIER, "")
                .get();

        assertThat(((Frame) decoded).bytes()).isEmpty();
    }

    private void sendUntilReceived(Messenger sender, Messenger receiver, RemoteMessage message) {
        await().atMost(TIMEOUT).until(() -> {
            sender.greet(receiver.address());
            sender.send(receiver.address(), message);
            return events.contains(new TransportEvent.Received(sender.address(), message));
        });
    }

    private Messenger start(int port, String settings) {
        Config config = ConfigFactory.parseString(settings)
                .withFallback(Endpoint.loopback(port).config());
        Messenger messenger = new Messenger(ActorSystems.driverConfig(config), Greeting.PROXY);
        messenger.listen(events::add);
        running.add(messenger);
        return messenger;
    }
}
