package dev.matinee.node.host;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.node.membership.HeartbeatTracker;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToProxy;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Messenger;
import dev.matinee.node.transport.SilenceCause;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.slf4j.LoggerFactory;

/**
 * The actor that runs the state machine of a proxy that serves real video. The first proxy also hosts any server that
 * is not a proxy, such as CRISP's mapper. The actor carries the protocol's messages to and from the other proxies,
 * sends heartbeats, and tells its servers when the {@link HeartbeatTracker} finds that a peer has come up or gone down.
 *
 * <p>The proxies do not form a Pekko cluster. A proxy is never restarted on another machine, so they need not agree on
 * which have failed, and a proxy that is cut off should go on serving rather than shut itself down. Heartbeats to a
 * fixed list of peers are enough.
 */
final class ProxyActor extends AbstractBehavior<Object> implements HeartbeatTracker.Listener {
    /** Gives the proxy's state machine these inputs in a row, and then runs the callback. It never leaves the JVM. */
    record Inputs(List<ServerEvent> events, Runnable then) {}

    /** Only wakes the actor, which passes the queued hits to the state machine before it handles any message. */
    record DrainHits() {}

    /** Tells the actor to send its heartbeats and to check for silent peers. */
    private record HeartbeatTick() {}

    private final ProxyTopology topology;
    private final ProxyActorClient client;

    /** The start time serves as the incarnation, because it differs after a restart and needs no stored counter. */
    private final long incarnation = System.currentTimeMillis();

    private final Map<ServerId, HostedServer> servers = new TreeMap<>();
    private final Messenger messenger;

    private final HeartbeatTracker peers;
    private final PeerDiagnostics diagnostics;
    private final long startNanos = System.nanoTime();

    /** The servers' clock, which stands still while they handle one input. */
    private long nowMicros;

    private ProxyActor(
            ActorContext<Object> context,
            TimerScheduler<Object> timers,
            ProxyTopology topology,
            ProxyActorClient client,
            Messenger messenger) {
        super(context);
        this.topology = topology;
        this.client = client;
        this.peers = new HeartbeatTracker(topology.addresses().size(), this);
        this.messenger = messenger;
        this.diagnostics = new PeerDiagnostics(
                topology.fingerprint(),
                address -> SilenceCause.of(address, messenger),
                LoggerFactory.getLogger(ProxyActor.class)::warn);
        List<ServerId> own = topology.serversAt(topology.self());
        own.forEach(server -> servers.put(
                server,
                new HostedServer(
                        topology.deployment(),
                        server,
                        Network.read(topology.settings()),
                        RandomStreams.read(topology.settings()),
                        new ProxyServerHost(server, () -> nowMicros, timers, this::send, client))));
        servers.forEach((server, hosted) -> hosted.handle(new ServerEvent.Start(
                incarnation, own.stream().filter(other -> !other.equals(server)).toList())));
        timers.startTimerWithFixedDelay(new HeartbeatTick(), HeartbeatTracker.HEARTBEAT_INTERVAL);
    }

    static Behavior<Object> create(ProxyTopology topology, ProxyActorClient client, Messenger messenger) {
        return Behaviors.setup(context ->
                Behaviors.withTimers(timers -> new ProxyActor(context, timers, topology, client, messenger)));
    }

    @Override
    public Receive<Object> createReceive() {
        return newReceiveBuilder()
                .onAnyMessage(this::onMessage)
                .onSignal(PostStop.class, stopped -> {
                    messenger.close(false);
                    return this;
                })
                .build();
    }

    private Behavior<Object> onMessage(Object message) {
        HostedServer proxy = requireNonNull(servers.get(new ServerId(topology.self())));
        nowMicros = TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos);
        client.drainHits(proxy::handle);
        if (message instanceof Inputs inputs) {
            inputs.events().forEach(proxy::handle);
            inputs.then().run();
        } else if (message instanceof HeartbeatTick) {
            onHeartbeatTick();
        } else if (message instanceof ProxyServerHost.TimerDue due) {
            requireNonNull(servers.get(due.server())).fire(due.timer());
        } else if (message instanceof TransportEvent.Received received) {
            onReceived(received.address(), received.message());
        } else if (message instanceof TransportEvent.Greeted greeted) {
            diagnostics.onGreeting(greeted.greeting());
        } else if (message instanceof TransportEvent.Lost loss && isUpAt(loss.address())) {
            diagnostics.onLoss(loss);
        } else if (message instanceof ToProxy.PeerMessage local) {
            deliver(local);
        }
        return this;
    }

    private void onReceived(String sender, RemoteMessage message) {
        if (message instanceof ToProxy.Heartbeat heartbeat) {
            // A proxy with other settings could disagree on what a slice or a proxy's index means.
            if (diagnostics.checkSettings(sender, heartbeat)
                    && client.slicePort().isPresent()) {
                peers.recordHeartbeat(heartbeat, System.nanoTime());
            }
        } else if (message instanceof ToProxy.Report report && isUpAt(sender)) {
            client.onPeerReport(report);
        } else if (message instanceof ToProxy.PeerMessage peerMessage && isUpAt(sender)) {
            deliver(peerMessage);
        }
    }

    private void deliver(ToProxy.PeerMessage peerMessage) {
        Optional.ofNullable(servers.get(peerMessage.to()))
                .ifPresent(hosted -> hosted.receive(peerMessage.from(), peerMessage.message()));
    }

    /** Messages from a proxy that is not up are dropped, because the state machines take its servers to be down. */
    private boolean isUpAt(String address) {
        return peers.isUp(topology.addresses().indexOf(Endpoint.hostAndPort(address)));
    }

    private void onHeartbeatTick() {
        for (int proxy = 0; proxy < topology.addresses().size(); proxy++) {
            if (peers.isUp(proxy)) {
                sendHeartbeat(proxy);
                messenger.send(topology.pekkoAddressOf(proxy), client.ownReport());
            } else if (proxy != topology.self() && client.slicePort().isPresent()) {
                tryToReach(proxy);
            }
        }
        peers.expireSilentPeers(System.nanoTime());
    }

    private void tryToReach(int proxy) {
        diagnostics.onSilent(topology.addresses().get(proxy), System.nanoTime());
        if (peers.isAttemptDue(proxy, System.nanoTime())) {
            // A peer that has restarted ignores this proxy until it has had a new greeting.
            messenger.greet(topology.pekkoAddressOf(proxy));
            sendHeartbeat(proxy);
        }
    }

    /** Sends nothing until this proxy has loaded its disk cache and opened its port for peers. */
    private void sendHeartbeat(int proxy) {
        client.slicePort()
                .ifPresent(port -> messenger.send(
                        topology.pekkoAddressOf(proxy),
                        new ToProxy.Heartbeat(topology.self(), incarnation, port, topology.fingerprint())));
    }

    @Override
    public void onPeerUp(int proxy, int slicePort) {
        diagnostics.onUp(topology.addresses().get(proxy));
        client.onPeerUp(proxy, slicePort);
        // The peer drops our messages until it has had a heartbeat, so one must precede whatever our servers send it.
        sendHeartbeat(proxy);
        messenger.send(topology.pekkoAddressOf(proxy), client.ownReport());
        notifyLocalServers(proxy, true);
    }

    @Override
    public void onPeerDown(int proxy) {
        client.onPeerDown(proxy);
        notifyLocalServers(proxy, false);
    }

    /** Tells each server here that each server of the given proxy is up, or down. */
    private void notifyLocalServers(int proxy, boolean up) {
        for (ServerId server : topology.serversAt(proxy)) {
            servers.values().forEach(hosted -> hosted.handle(new ServerEvent.Membership(server, up)));
        }
    }

    private void send(ToProxy.PeerMessage peerMessage) {
        client.countMessage();
        int proxy = topology.proxyOf(peerMessage.to());
        if (proxy == topology.self()) {
            getContext().getSelf().tell(peerMessage);
        } else {
            messenger.send(topology.pekkoAddressOf(proxy), peerMessage);
        }
    }
}
