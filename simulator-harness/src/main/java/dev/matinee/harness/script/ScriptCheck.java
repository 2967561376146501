package dev.matinee.harness.script;

import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** Goes through a script before the run, and refuses a step that cannot follow those before it. */
final class ScriptCheck {
    private final Script script;
    private final Deployment deployment;
    private final Set<ServerId> present;
    private final Troubles troubles = new Troubles();

    ScriptCheck(Script script, Deployment deployment) {
        this.script = script;
        this.deployment = deployment;
        this.present = new HashSet<>(script.founders());
    }

    void check() {
        for (Script.Line line : script.lines()) {
            requireAnEntrance(line);
            takeServerStep(line);
            takeJvmStep(line);
            requireAnEntrance(line);
            requireAMajority(line);
        }
    }

    private void takeServerStep(Script.Line line) {
        if (line.step() instanceof Step.Join join) {
            require(line, present.add(join.server()), "has joined already");
            require(line, isWell(script.grouping().homeOf(join.server())), "cannot join while its JVM is in trouble");
        } else if (line.step() instanceof Step.Leave leave) {
            require(line, present.remove(leave.server()), "has left already");
            require(line, isWell(script.grouping().homeOf(leave.server())), "cannot leave while its JVM is in trouble");
        }
    }

    /** A partition troubles only JVMs that can be expelled for it. */
    private boolean isWell(int jvm) {
        return script.grouping().shared() ? troubles.isWell(jvm) : isRunning(jvm);
    }

    private boolean isRunning(int jvm) {
        return !troubles.isCrashed(jvm) && !troubles.isPaused(jvm);
    }

    private void takeJvmStep(Script.Line line) {
        Step step = line.step();
        if (step instanceof Step.Crash crash) {
            require(line, !troubles.isCrashed(crash.jvm()), "has crashed already");
        } else if (step instanceof Step.Restart restart) {
            require(line, troubles.isCrashed(restart.jvm()), "is running. Crash it first.");
        } else if (step instanceof Step.Pause pause) {
            require(line, isRunning(pause.jvm()), "is not running");
        } else if (step instanceof Step.Resume resume) {
            require(line, troubles.isPaused(resume.jvm()), "is not paused");
        }
        troubles.take(step);
    }

    private void requireAnEntrance(Script.Line line) {
        if (Collections.disjoint(present, deployment.entrances())) {
            throw line.action().invalid("no server would be there to take clients");
        }
    }

    /** The split brain resolver would end a cluster that has lost half of its JVMs. */
    private void requireAMajority(Script.Line line) {
        int jvms = script.grouping().jvms();
        if (script.grouping().shared()
                && 2 * IntStream.range(0, jvms).filter(this::isWell).count() <= jvms) {
            throw line.action()
                    .invalid("would leave no majority of the " + jvms
                            + " JVMs together, and the cluster could not go on. "
                            + "Use more JVMs, or end an earlier fault first.");
        }
    }

    private static void require(Script.Line line, boolean possible, String otherwise) {
        if (!possible) {
            throw line.action().invalid(line.action().asText() + " " + otherwise);
        }
    }
}
