package dev.matinee.node.host;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.node.membership.MembershipView;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;

/** What all servers on one node share during a run. Any thread may use this class. */
final class HostedRun {
    /** An exception's text can hold a whole message, of any size. */
    private static final int MAX_CAUSE_LENGTH = 2_000;

    private final Deployment deployment;
    private final Network network;
    private final RandomStreams streams;
    private final boolean lockstep;
    private final MembershipView view;
    private final ServerRouter router;
    private final Consumer<ToDriver> driver;
    private final NodeStats stats;

    /** The actors that exist on this node, whether or not their servers are running. */
    private final Map<ServerId, Consumer<ToServer>> actors = new ConcurrentHashMap<>();

    private final AtomicBoolean ended = new AtomicBoolean();

    /** Builds the run from the driver's settings and seed, so that every node has the same deployment. */
    HostedRun(
            ToNode.Setup setup,
            Function<MembershipView, ServerRouter> routers,
            Consumer<ToDriver> driver,
            NodeStats stats) {
        Settings settings = Settings.parse(setup.settings());
        this.streams = new RandomStreams(setup.seed());
        this.deployment = ProtocolRegistry.read(settings).deploy(settings, streams);
        this.network = Network.read(settings);
        this.lockstep = setup.mode() == ToNode.Mode.LOCKSTEP;
        this.view = new MembershipView(deployment.serverNames().size());
        this.router = routers.apply(view);
        this.driver = driver;
        this.stats = stats;
    }

    HostedServer host(ServerId server, ServerHost host) {
        return new HostedServer(deployment, server, network, streams, host);
    }

    Deployment deployment() {
        return deployment;
    }

    /** Returns whether the driver decides when each message and timer is handled. If not, the run is paced. */
    boolean lockstep() {
        return lockstep;
    }

    MembershipView view() {
        return view;
    }

    ServerRouter router() {
        return router;
    }

    NodeStats stats() {
        return stats;
    }

    void tellDriver(ToDriver message) {
        driver.accept(message);
    }

    void addActor(ServerId server, Consumer<ToServer> actor) {
        actors.put(server, actor);
        // The run may have ended while sharding was creating this actor.
        if (hasEnded()) {
            actor.accept(new ToServer.Terminate(server));
        }
    }

    /** Sends a message to the actor of each server that has one on this node. */
    void tellActors(Function<ServerId, ToServer> message) {
        actors.forEach((server, actor) -> actor.accept(message.apply(server)));
    }

    /** Ends the run on this node, and tells the driver why, unless the run has ended already. */
    void fail(String cause) {
        if (end()) {
            tellDriver(new ToDriver.Failed(cause.substring(0, Math.min(cause.length(), MAX_CAUSE_LENGTH))));
        }
    }

    /** Stops the servers, and returns whether the run had not ended before. */
    boolean end() {
        boolean isFirstCall = !ended.getAndSet(true);
        if (isFirstCall) {
            tellActors(ToServer.Terminate::new);
            stats.clearLocalLoads();
        }
        return isFirstCall;
    }

    boolean hasEnded() {
        return ended.get();
    }
}
