package dev.matinee.harness.faults;

import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Walks through a script before the run, and rejects the first step that cannot follow the earlier ones, such as the
 * restart of a JVM that has not crashed. At every step an ingress server must be a member, and if servers share JVMs, a
 * majority of the JVMs that have not been drained must be healthy.
 */
final class ScriptValidator {
    private final FaultScript script;
    private final Deployment deployment;
    private final Set<ServerId> present;
    private final FaultState faultState = new FaultState();

    ScriptValidator(FaultScript script, Deployment deployment) {
        this.script = script;
        this.deployment = deployment;
        this.present = new HashSet<>(script.initialServers());
    }

    void validate() {
        for (FaultScript.Line line : script.lines()) {
            requireIngressServer(line);
            applyServerStep(line);
            applyJvmStep(line);
            requireIngressServer(line);
            requireMajority(line);
        }
    }

    private void applyServerStep(FaultScript.Line line) {
        if (line.step() instanceof ScriptStep.Join join) {
            require(line, present.add(join.server()), "has joined already");
            int home = script.jvmAssignment().homeOf(join.server());
            require(line, !faultState.isDrained(home), "cannot join while its JVM is drained");
            require(line, isHealthy(home), "cannot join while its JVM is in trouble");
        } else if (line.step() instanceof ScriptStep.Leave leave) {
            require(line, present.remove(leave.server()), "has left already");
            int home = script.jvmAssignment().homeOf(leave.server());
            require(line, isHealthy(home) || faultState.isDrained(home), "cannot leave while its JVM is in trouble");
        }
    }

    /** Returns whether the JVM has no fault. A partition counts only for shared JVMs, since only they are expelled. */
    private boolean isHealthy(int jvm) {
        return script.jvmAssignment().shared() ? faultState.isHealthy(jvm) : isRunning(jvm);
    }

    private boolean isRunning(int jvm) {
        return !faultState.isCrashed(jvm) && !faultState.isPaused(jvm) && !faultState.isDrained(jvm);
    }

    private void applyJvmStep(FaultScript.Line line) {
        ScriptStep step = line.step();
        if (step instanceof ScriptStep.Crash crash) {
            require(line, !faultState.isCrashed(crash.jvm()), "has crashed already");
        } else if (step instanceof ScriptStep.Restart restart) {
            boolean ended = faultState.isCrashed(restart.jvm()) || faultState.isDrained(restart.jvm());
            require(line, ended, "is running. Crash it first. A drain would do too, and warm = true needs neither.");
        } else if (step instanceof ScriptStep.Drain drain) {
            require(line, !faultState.isPaused(drain.jvm()), "is not running while it is paused");
            require(line, isRunning(drain.jvm()), "is not running");
            require(line, isHealthy(drain.jvm()), "is cut off from the others");
        } else if (step instanceof ScriptStep.Pause pause) {
            require(line, isRunning(pause.jvm()), "is not running");
        } else if (step instanceof ScriptStep.Resume resume) {
            require(line, faultState.isPaused(resume.jvm()), "is not paused");
        } else if (step instanceof ScriptStep.SetLinkCut change
                && change.cut()
                && faultState.cutLinks().contains(change.link())) {
            throw line.action().invalid("this link is cut already");
        }
        faultState.apply(step);
    }

    private void requireIngressServer(FaultScript.Line line) {
        if (Collections.disjoint(present, deployment.entrances())) {
            throw line.action().invalid("no server would be there to take clients");
        }
    }

    /** Requires a healthy majority, since the split brain resolver would end a cluster that has lost half its JVMs. */
    private void requireMajority(FaultScript.Line line) {
        int jvms = script.jvmAssignment().jvms();
        long members = IntStream.range(0, jvms)
                .filter(jvm -> !faultState.isDrained(jvm))
                .count();
        if (members == 0) {
            throw line.action().invalid("would leave no JVM for the servers to move to");
        }
        if (script.jvmAssignment().shared()
                && 2 * IntStream.range(0, jvms).filter(this::isHealthy).count() <= members) {
            String loss = members == 1 ? "no JVM" : "no majority of the " + members + " JVMs together";
            throw line.action()
                    .invalid("would leave " + loss + ", which a script must not do. "
                            + "Use more JVMs, or end an earlier fault first.");
        }
    }

    private static void require(FaultScript.Line line, boolean possible, String problem) {
        if (!possible) {
            throw line.action().invalid(line.action().asText() + " " + problem);
        }
    }
}
