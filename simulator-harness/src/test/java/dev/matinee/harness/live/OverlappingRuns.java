package dev.matinee.harness.live;

import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;

/** Opens the runtimes of tests that run at the same time. */
final class OverlappingRuns {
    private OverlappingRuns() {}

    /** Clusters form one at a time, because several that start at once can starve each other's failure detectors. */
    static synchronized ClusterRuntime formCluster(
            Scenario scenario, RunRecorder recorder, ClusterRuntime.Clients clients) {
        return LiveRuntimes.onChildren(note -> {}).open(scenario, recorder, clients);
    }
}
