package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Function;

/**
 * A runtime in which time jumps from one event to the next, so that a run is quick and repeats exactly.
 *
 * <p>It has four parts. An {@link EventQueue} serves as both clocks, a {@link SimulatedNetwork} carries the messages, a
 * {@link ServerExecutor} runs the state machines, and a {@link VirtualCluster} starts and stops them as the script
 * says.
 */
public final class VirtualTimeRuntime implements ClusterRuntime {
    private final EventQueue clock = new EventQueue();
    private final SimulatedNetwork network;
    private final ServerExecutor executor;
    private final VirtualServers servers;
    private final VirtualCluster cluster;
    private final Clients clients;

    /** Whether a connection to a server that is not running is refused. Otherwise the request is lost in silence. */
    private final boolean refusesWhenDown;

    /**
     * Creates the runtime, with no server started.
     *
     * @param links the network to model, which in lockstep is the scenario's without latency or jitter
     * @param executors creates the executor, given the network over which it must send
     */
    public VirtualTimeRuntime(
            Scenario scenario,
            Network links,
            RunRecorder recorder,
            Clients clients,
            Function<SimulatedNetwork, ServerExecutor> executors) {
        SimulatedJvms jvms = new SimulatedJvms(
                scenario.deployment().servers(),
                scenario.script().jvmAssignment(),
                new RoutingTable(scenario.links(), links.latencyMicros()));
        this.network = new SimulatedNetwork(
                clock,
                links,
                scenario,
                jvms,
                recorder,
                new SimulatedNetwork.ClientSide(clients::onReply, clients::homeOf));
        this.clients = clients;
        this.refusesWhenDown = scenario.modelsServe();
        this.executor = executors.apply(network);
        this.servers = new VirtualServers(scenario, clock, jvms, executor, recorder, clients);
        this.cluster = new VirtualCluster(scenario, clock, jvms, servers, recorder);
    }

    @Override
    public void send(ServerId server, ClientMessage message) {
        network.sendFromClient(server, message, () -> {
            if (refusesWhenDown && !servers.isRunning(server) && message instanceof ClientMessage.Request request) {
                network.sendToClient(server, request.id(), () -> clients.onConnectionFailed(server, request.id()));
            } else {
                executor.handle(server, new ServerEvent.FromClient(message));
            }
        });
    }

    @Override
    public void report(ServerId server, TransferEvent event) {
        network.jvms().runWhenNotPaused(server, () -> executor.handle(server, new ServerEvent.FromTransfer(event)));
    }

    @Override
    public RoutingTable routes() {
        return network.jvms().routes();
    }

    @Override
    public boolean isRunning(ServerId server) {
        return servers.isRunning(server);
    }

    @Override
    public boolean isPaused(ServerId server) {
        return network.jvms().isPaused(server);
    }

    @Override
    public boolean isCut(ServerId from, ServerId to) {
        return network.jvms().isCut(from, to);
    }

    @Override
    public void start() {
        cluster.start();
    }

    @Override
    public void applyFault(ScriptStep step) {
        cluster.applyFault(step);
    }

    /** Stops a server without its JVM, and without anyone finding out. */
    public void stopUnnoticed(ServerId server) {
        cluster.stop(server);
    }

    /**
     * Starts a server that is a member and is not running, with no state. The others are told at once, or not at all.
     */
    public void startEmpty(ServerId server, boolean announced) {
        int jvm = network.jvms().jvmOf(server);
        if (announced) {
            servers.startAnnounced(server, jvm, List.of());
        } else {
            servers.startUnnoticed(server, jvm, List.of());
        }
    }

    /** Returns whether the server has joined and has not left, whether or not it is running. */
    public boolean isMember(ServerId server) {
        return servers.members().contains(server);
    }

    public ServerExecutor executor() {
        return executor;
    }

    public SimulatedJvms jvms() {
        return network.jvms();
    }

    @Override
    public void healAll() {
        network.stragglers().end();
        cluster.healAll();
    }

    @Override
    public EventQueue mediaClock() {
        return clock;
    }

    @Override
    public EventQueue networkClock() {
        return clock;
    }

    @Override
    public void runUntil(long mediaMicros) {
        clock.runUntil(mediaMicros);
    }

    @Override
    public void settle(long timeoutMicros) {
        long deadline = clock.nowMicros() + timeoutMicros;
        while (clock.hasAwaitedEvents() && clock.nextMicros() <= deadline) {
            clock.runNext();
        }
    }

    @Override
    public SortedMap<ServerId, Server> stateMachines() {
        return executor.stateMachines();
    }

    @Override
    public Metrics wireMetrics() {
        return executor.wireMetrics();
    }

    @Override
    public void close() {
        executor.close();
    }
}
