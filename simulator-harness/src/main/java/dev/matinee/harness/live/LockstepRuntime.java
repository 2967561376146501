package dev.matinee.harness.live;

import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.VirtualTimeRuntime;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.Network;

/**
 * Opens the runtime of a live run in lockstep: virtual time with no latency, and the state machines on real JVMs. Its
 * results equal those of a simulation with no latency, which proves that the cluster runs the same protocol. A map
 * keeps its latencies, and transfers their times.
 */
final class LockstepRuntime {
    private LockstepRuntime() {}

    static ClusterRuntime open(
            DriverSession session, Scenario scenario, RunRecorder recorder, ClusterRuntime.Clients clients) {
        return new VirtualTimeRuntime(
                scenario,
                Network.read(Network.withoutDelay(scenario.settings())),
                recorder,
                clients,
                network -> new LockstepExecutor(session, network, recorder, clients));
    }
}
