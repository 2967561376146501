package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.network.Stragglers;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.protocol.runtime.ServerEvent;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * Creates the runtimes that run a scenario on real JVMs, in lockstep or paced, as {@code cluster.speed} says. A
 * scenario that the chosen runtime cannot follow is rejected before any JVM is started or contacted.
 */
public final class LiveRuntimes {
    /** A pause or a partition that ends within this wall time does not get a JVM expelled. */
    private static final int HARMLESS_SECONDS = 4;

    /** The wall time to allow for a replacement JVM to start and join the cluster. */
    private static final int REJOIN_SECONDS = 15;

    private LiveRuntimes() {}

    /** Returns a factory that starts child JVMs for each run, as many as {@code cluster.jvms} says. */
    public static ClusterRuntime.Factory onChildren(Consumer<String> notes) {
        return (scenario, recorder, clients) -> {
            boolean scripted = !scenario.script().lines().isEmpty();
            OptionalDouble speed = validateAndReadSpeed(scenario);
            NodeGroup nodeGroup = new ChildNodeGroup(
                    scenario.script().jvmAssignment().jvms(),
                    scripted && speed.isPresent(),
                    scenario.settings().get("cluster.pages").asBoolean(),
                    notes);
            DriverSession session =
                    DriverSession.open(nodeGroup, Endpoint.loopback(), scenario, modeOf(speed, scripted), notes);
            return runtimeFactory(session, speed, false, notes).open(scenario, recorder, clients);
        };
    }

    /** Returns a factory that uses the running nodes at these addresses. The driver listens on the given endpoint. */
    public static ClusterRuntime.Factory attachedTo(List<String> addresses, Endpoint driver, Consumer<String> notes) {
        return (scenario, recorder, clients) -> {
            scenario.script()
                    .rejectIfAny(
                            step -> actsOnJvms(step) && !(step instanceof ScriptStep.Balance),
                            "a script can do this only to JVMs that the run started. "
                                    + "On this cluster, use 'matinee cluster kill', 'drain' and so on by hand.");
            OptionalDouble speed = validateAndReadSpeed(scenario);
            DriverSession session =
                    DriverSession.open(new AttachedNodeGroup(addresses), driver, scenario, modeOf(speed, true), notes);
            return runtimeFactory(session, speed, true, notes).open(scenario, recorder, clients);
        };
    }

    private static ToNode.Mode modeOf(OptionalDouble speed, boolean nodesCanFail) {
        if (speed.isEmpty()) {
            return ToNode.Mode.LOCKSTEP;
        }
        return nodesCanFail ? ToNode.Mode.PACED_WITH_FAILURES : ToNode.Mode.PACED;
    }

    private static ClusterRuntime.Factory runtimeFactory(
            DriverSession session, OptionalDouble speed, boolean attached, Consumer<String> notes) {
        return (scenario, recorder, clients) -> speed.isEmpty()
                ? LockstepRuntime.open(session, scenario, recorder, clients)
                : new PacedRuntime(
                        session,
                        scenario,
                        new PacedRuntime.Pace(speed.getAsDouble(), attached),
                        recorder,
                        clients,
                        notes);
    }

    /** Rejects what a live run cannot do, and returns the speed of a paced run, or empty for lockstep. */
    private static OptionalDouble validateAndReadSpeed(Scenario scenario) {
        if (scenario.audit()) {
            throw scenario.settings().get("audit").invalid("looks into every server, which only virtual time can");
        }
        Stragglers.requireNone(scenario.settings());
        scenario.script().rejectIfAny(ScriptStep.AskPurge.class::isInstance, "a script can purge only in virtual time");
        Setting speed = scenario.settings().get("cluster.speed");
        if (!speed.is("lockstep")) {
            double factor = speed.asDouble(0.001, 1e9);
            requireTimeToRejoin(scenario.script(), factor);
            return OptionalDouble.of(factor);
        }
        scenario.script()
                .rejectIfAny(
                        step -> actsOnJvms(step)
                                || (step instanceof ScriptStep.SetLinkFaults change
                                        && !isOnlyLoss(change.linkFaults())),
                        "lockstep cannot take this step. Give --speed, or set cluster.speed.");
        return OptionalDouble.empty();
    }

    /**
     * Rejects a script in which a JVM's fault or a server's join comes while a replacement JVM may still be joining.
     * Until that JVM has joined, it can host no server and does not count towards a majority. A drain or a balance
     * needs no such check, because it waits for the JVM.
     */
    private static void requireTimeToRejoin(FaultScript script, double speed) {
        double faultSeconds = 0;
        double readySeconds = 0;
        for (FaultScript.Line line : script.lines()) {
            ScriptStep step = line.step();
            if (step.movesServers()) {
                continue;
            }
            double seconds = step.atMicros() / speed / Micros.SECOND;
            boolean isFault = line.isFault() && actsOnJvms(step);
            if ((isFault || step instanceof ScriptStep.Join) && seconds < readySeconds) {
                throw line.action()
                        .invalid("at this speed, a JVM may still be rejoining the cluster. Leave " + REJOIN_SECONDS
                                + " s of wall time after the end of the fault before.");
            }
            if (isFault) {
                faultSeconds = seconds;
            } else if (actsOnJvms(step)
                    && (step instanceof ScriptStep.Restart || seconds - faultSeconds > HARMLESS_SECONDS)) {
                readySeconds = seconds + REJOIN_SECONDS;
            }
        }
    }

    private static boolean actsOnJvms(ScriptStep step) {
        return !(step instanceof ScriptStep.Join
                || step instanceof ScriptStep.Leave
                || step instanceof ScriptStep.SetLinkFaults
                || step instanceof ScriptStep.SetLinkCut);
    }

    private static boolean isOnlyLoss(ServerEvent.LinkFaults linkFaults) {
        return linkFaults.duplication() == 0 && linkFaults.delayMicros() == 0;
    }
}
