package dev.matinee.harness.network;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Carries messages in virtual time, by scheduling their arrival on the event queue.
 *
 * <p>It never looks into a message: the caller says what is to happen on arrival. So the same network serves state
 * machines in this JVM and, in lockstep, state machines in others.
 */
public final class SimulatedNetwork {
    /**
     * The clients, as the network sees them.
     *
     * @param replies gets each reply when it reaches its client, together with the server that sent it
     * @param homes gives the server at whose site the client of a pending request is
     */
    public record ClientSide(BiConsumer<ServerId, Reply> replies, LongFunction<Optional<ServerId>> homes) {}

    private final EventQueue clock;
    private final Network links;
    private final UniformRandomProvider jitter;
    private final Stragglers stragglers;
    private final SimulatedJvms jvms;
    private final RunRecorder recorder;
    private final ClientSide clients;

    public SimulatedNetwork(
            EventQueue clock,
            Network links,
            Scenario scenario,
            SimulatedJvms jvms,
            RunRecorder recorder,
            ClientSide clients) {
        this.clock = clock;
        this.links = links;
        this.jitter = scenario.streams().stream("network/jitter");
        this.stragglers = new Stragglers(scenario.settings(), scenario.streams());
        this.jvms = jvms;
        this.recorder = recorder;
        this.clients = clients;
    }

    /** Counts a message between servers, and runs the arrival once for each copy of it that is not lost. */
    public void sendBetweenServers(ServerMessageInfo message, Delivery delivery, Runnable arrival) {
        ServerId to = message.to();
        int copies = jvms.isCut(message.from(), to) ? 0 : delivery.copies();
        recorder.recordServerMessage(clock.nowMicros(), message, copies == 0, clock.cause());
        for (int copy = 0; copy < copies; copy++) {
            long jitterMicros = links.jitterMicros() == 0 ? 0 : jitter.nextLong(links.jitterMicros() + 1);
            long delayMicros =
                    jvms.routes().serverLatencyMicros(message.from(), to) + jitterMicros + delivery.delayMicros();
            Runnable arrive = () -> jvms.runWhenNotPaused(to, arrival);
            boolean isLate = stragglers.isNextLate();
            if (!isLate || stragglers.isAlsoOnTime()) {
                clock.after(delayMicros, arrive);
            }
            if (isLate) {
                clock.after(delayMicros + stragglers.nextDelayMicros(), arrive);
            }
        }
    }

    /** Schedules a client's message. A client's connection has latency, but no jitter, loss or partitions. */
    public void sendFromClient(ServerId to, ClientMessage message, Runnable arrival) {
        long requestId = message instanceof ClientMessage.Request request
                ? request.id()
                : ((ClientMessage.Close) message).requestId();
        clock.after(clientLatencyMicros(requestId, to), () -> jvms.runWhenNotPaused(to, arrival));
    }

    public void sendToClient(ServerId from, Reply reply) {
        Runnable arrival = () -> clients.replies().accept(from, reply);
        // A restart closes the connection. The client would otherwise wait for a batch that the server has forgotten.
        sendToClient(
                from, reply.requestId(), reply instanceof Reply.Queued ? jvms.unlessRestarted(from, arrival) : arrival);
    }

    /** Schedules the arrival of something that the server's side of a request's connection sends. */
    public void sendToClient(ServerId from, long requestId, Runnable arrival) {
        clock.after(clientLatencyMicros(requestId, from), arrival);
    }

    /**
     * Returns the latency between a server and the client of a request. On a map, that depends on the client's site. A
     * protocol with streams needs a client's later messages to stay in order behind the first, and nobody remembers the
     * site of a client that has had its answer. So its messages then take as long as those of the furthest client.
     */
    private long clientLatencyMicros(long requestId, ServerId server) {
        RoutingTable routes = jvms.routes();
        if (!routes.hasMap()) {
            return links.latencyMicros();
        }
        return clients.homes()
                .apply(requestId)
                .map(home -> routes.clientLatencyMicros(home, server))
                .orElseGet(() -> links.latencyMicros() + routes.longestMicros());
    }

    public Stragglers stragglers() {
        return stragglers;
    }

    public EventQueue clock() {
        return clock;
    }

    public SimulatedJvms jvms() {
        return jvms;
    }
}
