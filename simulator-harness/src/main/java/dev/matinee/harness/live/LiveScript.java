package dev.matinee.harness.live;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.FaultCostTracker;
import dev.matinee.harness.metrics.FaultWindow;
import java.util.List;
import java.util.Set;

/** Applies the steps of a script in a paced run, and records which servers each of them puts out of action. */
final class LiveScript {
    private final FaultScript script;
    private final NodeGroup nodeGroup;
    private final LiveCluster cluster;
    private final FaultCostTracker faultCosts;
    private final EventQueue networkClock;

    LiveScript(
            FaultScript script,
            NodeGroup nodeGroup,
            LiveCluster cluster,
            FaultCostTracker faultCosts,
            EventQueue networkClock) {
        this.script = script;
        this.nodeGroup = nodeGroup;
        this.cluster = cluster;
        this.faultCosts = faultCosts;
        this.networkClock = networkClock;
    }

    void apply(ScriptStep step) {
        FaultWindow costs = faultCosts.currentStep();
        Set<Integer> wereCutOff = cluster.faultState().cutOff();
        readDisksIfNeeded(step);
        cluster.faultState().apply(step);
        nodeGroup.applyFault(step);
        if (step instanceof ScriptStep.Join join) {
            cluster.join(join.server(), script.jvmAssignment().homeOf(join.server()));
        } else if (step instanceof ScriptStep.Leave leave) {
            costs.markFaulty(List.of(leave.server()));
            cluster.coordinator().onStopped(leave.server());
            cluster.servers().leave(leave.server());
        } else if (step instanceof ScriptStep.Crash crash) {
            costs.markFaulty(cluster.serversOn(crash.jvm()));
            cluster.disks().onCrash(crash.jvm(), cluster.serversOn(crash.jvm()));
            cluster.onCrash(crash.jvm());
        } else if (step instanceof ScriptStep.Restart restart) {
            cluster.restart(restart.jvm(), restart.warm());
        } else if (step instanceof ScriptStep.Drain drain) {
            cluster.coordinator().drain(drain.jvm(), costs);
        } else if (step instanceof ScriptStep.Balance) {
            cluster.coordinator().balance(costs, () -> {});
        } else if (step instanceof ScriptStep.Pause pause) {
            costs.markFaulty(cluster.serversOn(pause.jvm()));
        } else if (step instanceof ScriptStep.Resume resume) {
            markRecovered(resume.jvm());
        } else if (step instanceof ScriptStep.SetLinkFaults change) {
            cluster.servers().setLinkFaults(change.linkFaults());
        } else if (!(step instanceof ScriptStep.SetLinkCut)) {
            // A partition or a heal. Either one ends the partition that was in force.
            wereCutOff.forEach(this::markRecovered);
            cluster.faultState().cutOff().forEach(jvm -> costs.markFaulty(cluster.serversOn(jvm)));
            cluster.applyPartition();
        }
        cluster.coordinator().advance();
    }

    /** Reads a JVM's stores before a crash or a pause that a warm restart follows, while the JVM can still answer. */
    private void readDisksIfNeeded(ScriptStep step) {
        if (step instanceof ScriptStep.Crash crash) {
            readDisksIfNeeded(crash.jvm(), step.atMicros());
        } else if (step instanceof ScriptStep.Pause pause) {
            readDisksIfNeeded(pause.jvm(), step.atMicros());
        }
    }

    private void readDisksIfNeeded(int jvm, long atMicros) {
        if (script.restartsWarm(jvm, atMicros)
                && cluster.jvms().isAnswering(jvm)
                && !cluster.faultState().isPaused(jvm)) {
            cluster.disks().read(jvm, cluster.serversOn(jvm));
        }
    }

    /** Counts a JVM's servers as recovered at the end of a pause or a partition, if the JVM has come through it. */
    private void markRecovered(int jvm) {
        if (cluster.jvms().isPresent(jvm) && !cluster.faultState().hasFault(jvm)) {
            cluster.serversOn(jvm).forEach(server -> faultCosts.markRecovered(server, networkClock.nowMicros()));
        }
    }
}
