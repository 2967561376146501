package dev.matinee.node.host;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import dev.matinee.core.catalog.Video;
import dev.matinee.node.membership.ClusterSnapshot;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.transport.Frame;
import dev.matinee.node.transport.RemoteCodec;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.pekko.actor.testkit.typed.javadsl.ActorTestKit;
import org.apache.pekko.actor.testkit.typed.javadsl.ManualTime;
import org.apache.pekko.actor.testkit.typed.javadsl.TestProbe;
import org.apache.pekko.actor.typed.ActorRef;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Tests the actor with the directory protocol's real state machine. Probes replace the driver and the network. */
class ServerActorTest {
    private static final ServerId ONE = new ServerId(0);
    private static final ServerId TWO = new ServerId(1);
    private static final NodeId HERE = new NodeId("here", 1);
    private static final NodeId THERE = new NodeId("there", 2);
    private static final ServerEvent REQUEST = requestFor(7, 4);

    private final ActorTestKit kit = ActorTestKit.create(
            ManualTime.config().withFallback(ConfigFactory.parseString("pekko.actor.testkit.typed.timefactor = 10")));
    private final TestProbe<ToDriver> driver = kit.createTestProbe();
    private final TestProbe<EntityMessage> sharding = kit.createTestProbe();
    private final TestProbe<ToNode> messenger = kit.createTestProbe();
    private long lastSerial;

    @AfterEach
    void shutDown() {
        kit.shutdownTestKit();
    }

    @Test
    void sendsItsMessagesThroughShardingAndReportsOnlyTheirSize() {
        ActorRef<EntityMessage> one = started(ONE, TWO, run(ToNode.Mode.PACED, ""));

        List<ServerEffect> effects = deliver(one, ONE, REQUEST).effects();

        ToServer.PeerMessage peerMessage = sharding.expectMessageClass(ToServer.PeerMessage.class);
        MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());
        assertThat(effects)
                .contains(new ServerEffect.MessageSent(
                        peerMessage.eventId(),
                        TWO,
                        codec.wireIdOf(peerMessage.message()),
                        codec.size(peerMessage.message()),
                        false))
                .anyMatch(ServerEffect.Replied.class::isInstance);
    }

    @Test
    void timeOutsRunOnWallTime() {
        ActorRef<EntityMessage> one = started(ONE, TWO, run(ToNode.Mode.PACED, ""));
        deliver(one, ONE, REQUEST);
        ToServer.PeerMessage first = sharding.expectMessageClass(ToServer.PeerMessage.class);

        ManualTime.get(kit.system()).timePasses(Duration.ofMillis(240));
        expectNothingHandled(one, ONE);
        ManualTime.get(kit.system()).timePasses(Duration.ofMillis(20));

        assertThat(sharding.expectMessageClass(ToServer.PeerMessage.class).message())
                .isEqualTo(first.message());
    }

    @Test
    void inLockstepAMessageAndItsReleaseMayArriveInEitherOrder() {
        HostedRun run = run(ToNode.Mode.LOCKSTEP, "");
        ActorRef<EntityMessage> one = started(ONE, TWO, run);
        ActorRef<EntityMessage> two = started(TWO, ONE, run);
        deliver(one, ONE, REQUEST);
        ToServer.PeerMessage update = sharding.expectMessageClass(ToServer.PeerMessage.class);

        two.tell(update);
        expectNothingHandled(two, TWO);
        two.tell(new ToServer.Release(TWO, update.eventId(), 0));
        assertThat(report().cause()).isEqualTo(update.eventId());

        ToServer.PeerMessage ack = sharding.expectMessageClass(ToServer.PeerMessage.class);
        one.tell(new ToServer.Release(ONE, ack.eventId(), 0));
        expectNothingHandled(one, ONE);
        one.tell(ack);
        assertThat(report().effects()).singleElement().isInstanceOf(ServerEffect.TimerCancelled.class);
    }

    @Test
    void aMessageThatArrivesBeforeTheStartIsKept() {
        HostedRun run = run(ToNode.Mode.PACED, "");
        deliver(started(ONE, TWO, run), ONE, REQUEST);
        ToServer.PeerMessage update = sharding.expectMessageClass(ToServer.PeerMessage.class);
        ActorRef<EntityMessage> two = kit.spawn(ServerActor.create(TWO, run));

        two.tell(update);
        two.tell(new ToServer.Launch(TWO, 0, 1, List.of()));

        report();
        driver.expectMessage(new ToDriver.ServerStarted(TWO, 1));
        assertThat(report().cause()).isEqualTo(update.eventId());
    }

    @Test
    void aLostMessageIsCountedButNotSent() {
        assertUpdateIsLost(run(ToNode.Mode.LOCKSTEP, "network.loss = 1"));
    }

    @Test
    void soIsOneThatAPartitionCutsOff() {
        HostedRun run = run(ToNode.Mode.PACED, "");
        run.router().setUnreachable(List.of(THERE.address()));

        assertUpdateIsLost(run);
    }

    private void assertUpdateIsLost(HostedRun run) {
        assertThat(deliver(started(ONE, TWO, run), ONE, REQUEST).effects())
                .anyMatch(effect -> effect instanceof ServerEffect.MessageSent sent && sent.lost());
        sharding.expectNoMessage(Duration.ZERO);
    }

    @Test
    void aStateMachineThatThrowsFailsTheRun() {
        ActorRef<EntityMessage> one = started(ONE, TWO, run(ToNode.Mode.LOCKSTEP, ""));

        one.tell(new ToServer.Deliver(
                ONE, EventId.ofDriver(9), 0, new ServerEvent.FromClient(new ClientMessage.Request(1, null, 0))));

        assertThat(driver.expectMessageClass(ToDriver.Failed.class).cause())
                .contains("proxy-1", "NullPointerException");
    }

    @Test
    void aStepThatEvicts70000VideosIsReportedInPartsThatEachFitAFrame() {
        int videos = 70_000;
        HostedRun run = run(ToNode.Mode.PACED, "store.policy = lru, servers { count = 1, capacity = " + videos + " }");
        ActorRef<EntityMessage> one = kit.spawn(ServerActor.create(ONE, run));
        deliver(one, ONE, new ServerEvent.Start(1, List.of()));
        for (int video = 1; video <= videos; video++) {
            one.tell(new ToServer.Deliver(ONE, EventId.ofDriver(++lastSerial), 0, requestFor(video, 1)));
        }
        driver.receiveSeveralMessages(videos);

        List<ToDriver.StepReport> parts = new ArrayList<>(List.of(deliver(one, ONE, requestFor(videos + 1, videos))));
        while (!parts.get(parts.size() - 1).isLastPart()) {
            parts.add(report());
        }

        assertThat(parts).allMatch(part -> RemoteCodec.get().size(part) <= Frame.MAX_PAYLOAD_BYTES);
        assertThat(parts.stream().flatMap(part -> part.effects().stream()))
                .filteredOn(effect -> effect instanceof ServerEffect.HoldingChanged change && change.bytes() == 0)
                .hasSize(videos);
    }

    @Test
    void aServerThatMovesHandsOverItsStoreAndForwardsWhatCameMeanwhile() {
        HostedRun run = run(ToNode.Mode.PACED, "");
        ActorRef<EntityMessage> one = started(ONE, TWO, run);
        deliver(one, ONE, REQUEST);
        ToServer.PeerMessage late = new ToServer.PeerMessage(
                ONE,
                new EventId(TWO.index(), 1, 1),
                0,
                sharding.expectMessageClass(ToServer.PeerMessage.class).message());

        one.tell(new ToServer.HandOver(ONE, 0));
        one.tell(late);
        report();
        StatePage page = driver.expectMessageClass(ToDriver.HandoverPage.class).page();
        driver.expectMessageClass(ToDriver.HandedOver.class);
        expectNothingHandled(one, ONE);
        messenger.expectNoMessage(Duration.ZERO);
        place(run, THERE, THERE);
        one.tell(new ToServer.Relocated(ONE));

        assertThat(messenger.expectMessageClass(ToNode.ForServer.class).message())
                .isEqualTo(new ToServer.Forwarded(late));
        ActorRef<EntityMessage> successor = kit.spawn(ServerActor.create(ONE, run));
        successor.tell(new ToServer.Inherit(ONE, page));
        successor.tell(new ToServer.Launch(ONE, 0, 2, List.of(0L, 0L)));
        assertThat(report().effects()).contains(new ServerEffect.HoldingChanged(7, 4));
    }

    private static ServerEvent requestFor(long video, long bytes) {
        return new ServerEvent.FromClient(new ClientMessage.Request(video, new Video(video, bytes, 8), 0));
    }

    /** Returns a run in which the first server is on this node, and the second on another. */
    private HostedRun run(ToNode.Mode mode, String settings) {
        ToNode.Setup setup = new ToNode.Setup((short) 1, "servers.count = 2\n" + settings, 1, "", mode, List.of());
        HostedRun run = new HostedRun(
                setup,
                view -> new ServerRouter(
                        HERE,
                        setup.run(),
                        view,
                        envelope -> sharding.ref().tell(envelope.message()),
                        (address, message) -> messenger.ref().tell(message)),
                driver.ref()::tell,
                new NodeStats());
        run.router().setCluster(new ClusterSnapshot(List.of(HERE, THERE), List.of(), List.of(), List.of()));
        place(run, HERE, THERE);
        return run;
    }

    private static void place(HostedRun run, NodeId... nodes) {
        run.view()
                .place(new ToNode.Placements(
                        0,
                        List.of(nodes),
                        run.deployment().servers().stream()
                                .map(server -> new ToNode.Placement(server, server.index(), 0))
                                .toList()));
    }

    private ActorRef<EntityMessage> started(ServerId id, ServerId other, HostedRun run) {
        ActorRef<EntityMessage> actor = kit.spawn(ServerActor.create(id, run));
        deliver(actor, id, new ServerEvent.Start(1, List.of(other)));
        return actor;
    }

    private ToDriver.StepReport deliver(ActorRef<EntityMessage> actor, ServerId id, ServerEvent event) {
        actor.tell(new ToServer.Deliver(id, EventId.ofDriver(++lastSerial), 0, event));
        return report();
    }

    private ToDriver.StepReport report() {
        return driver.expectMessageClass(ToDriver.StepReport.class);
    }

    /** The mailbox keeps its order, so the report of any step would arrive before that of this harmless one. */
    private void expectNothingHandled(ActorRef<EntityMessage> actor, ServerId id) {
        assertThat(deliver(actor, id, new ServerEvent.LinkFaults(0, 0, 0)).cause())
                .isEqualTo(EventId.ofDriver(lastSerial));
    }
}
