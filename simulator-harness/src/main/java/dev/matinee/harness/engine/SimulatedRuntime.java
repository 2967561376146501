package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;

/** Opens the runtime of an ordinary simulation: virtual time, with every state machine on the calling thread. */
public final class SimulatedRuntime {
    private SimulatedRuntime() {}

    public static ClusterRuntime open(Scenario scenario, RunRecorder recorder, ClusterRuntime.Clients clients) {
        return new VirtualTimeRuntime(
                scenario,
                scenario.network(),
                recorder,
                clients,
                network -> new InProcessExecutor(scenario, network, recorder, clients));
    }
}
