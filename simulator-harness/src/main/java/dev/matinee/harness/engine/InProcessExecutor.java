package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.runtime.StepAuditor;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Executes every state machine of a run by plain calls on the run's own thread. */
final class InProcessExecutor implements ServerExecutor {
    private final List<HostedServer> servers = new ArrayList<>();

    InProcessExecutor(
            Scenario scenario, SimulatedNetwork network, RunRecorder recorder, ClusterRuntime.Clients clients) {
        MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());
        for (ServerId id : scenario.deployment().servers()) {
            ServerHost host = new SimulatedServerHost(
                    id,
                    network,
                    recorder,
                    codec,
                    this::hostedServer,
                    order -> clients.transfers().onOrder(id, order));
            servers.add(new HostedServer(scenario.deployment(), id, scenario.network(), scenario.streams(), host));
        }
        if (scenario.auditsEveryStep()) {
            StepAuditor auditor = new StepAuditor(
                    scenario.deployment(),
                    what -> recorder.violations().add(network.clock().nowMicros(), what));
            servers.forEach(server -> server.auditWith(auditor));
        }
    }

    private HostedServer hostedServer(ServerId id) {
        return servers.get(id.index());
    }

    @Override
    public void handle(ServerId server, ServerEvent event) {
        hostedServer(server).handle(event);
    }

    @Override
    public void start(ServerId server, ServerEvent.Start start, List<StatePage> inherited) {
        hostedServer(server).start(start, inherited);
    }

    @Override
    public List<StatePage> saveStore(ServerId server) {
        return hostedServer(server).saveStore();
    }

    @Override
    public List<StatePage> handOver(ServerId server) {
        return hostedServer(server).handOver();
    }

    @Override
    public SortedMap<ServerId, Server> stateMachines() {
        SortedMap<ServerId, Server> running = new TreeMap<>();
        servers.forEach(server -> server.stateMachine().ifPresent(machine -> running.put(server.id(), machine)));
        return running;
    }
}
