package dev.matinee.harness.network;

import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Says which JVM each server of a virtual run is on, and which of those JVMs a script has crashed, paused or cut off.
 * Inputs for a paused JVM wait here, in order, until it resumes, and so do those for a server that is moving.
 */
public final class SimulatedJvms {
    private final int[] jvmByServer;
    private final RoutingTable routes;
    private final FaultState faultState = new FaultState();
    private final Map<Integer, List<Runnable>> inputsOfPaused = new HashMap<>();

    /** How often each server has started again after a stop. A move does not count. */
    private final Map<ServerId, Integer> restarts = new HashMap<>();

    private final Map<ServerId, List<Runnable>> inputsOfMoving = new HashMap<>();

    public SimulatedJvms(List<ServerId> servers, JvmAssignment assignment, RoutingTable routes) {
        this.routes = routes;
        this.jvmByServer = servers.stream().mapToInt(assignment::homeOf).toArray();
    }

    public int jvmOf(ServerId server) {
        return jvmByServer[server.index()];
    }

    public void move(ServerId server, int jvm) {
        jvmByServer[server.index()] = jvm;
    }

    public FaultState faultState() {
        return faultState;
    }

    public RoutingTable routes() {
        return routes;
    }

    /** Returns whether a partition, or the cut links of a map, drop what the first server sends to the second. */
    public boolean isCut(ServerId from, ServerId to) {
        return faultState.cuts(jvmOf(from), jvmOf(to)) || routes.separates(from, to);
    }

    public boolean isPaused(ServerId server) {
        return inputsOfPaused.containsKey(jvmOf(server));
    }

    /** Runs one input of a server now, or keeps it until the server's JVM resumes or the server's move ends. */
    public void runWhenNotPaused(ServerId server, Runnable input) {
        // Every input passes through here and most runs hold none back, so a map is searched only if it must be.
        List<Runnable> waiting = inputsOfMoving.isEmpty() ? null : inputsOfMoving.get(server);
        if (waiting == null && !inputsOfPaused.isEmpty()) {
            waiting = inputsOfPaused.get(jvmOf(server));
        }
        if (waiting == null) {
            input.run();
        } else {
            // One waiting input can begin a move, which must then hold back the inputs after it.
            waiting.add(() -> runWhenNotPaused(server, input));
        }
    }

    /** Runs some work of the JVM itself now, or when the JVM resumes. */
    public void runOnJvm(int jvm, Runnable work) {
        Optional.ofNullable(inputsOfPaused.get(jvm)).ifPresentOrElse(waiting -> waiting.add(work), work);
    }

    public void beginMove(ServerId server) {
        inputsOfMoving.put(server, new ArrayList<>());
    }

    /** Ends a server's move, if any, and returns the inputs that waited. The caller runs them, or drops them. */
    public List<Runnable> endMove(ServerId server) {
        return Objects.requireNonNullElse(inputsOfMoving.remove(server), List.of());
    }

    public void pause(int jvm) {
        inputsOfPaused.put(jvm, new ArrayList<>());
    }

    /** Ends a pause, if any, and returns the inputs that waited. The caller runs them, or drops them on a crash. */
    public List<Runnable> endPause(int jvm) {
        return Objects.requireNonNullElse(inputsOfPaused.remove(jvm), List.of());
    }

    /** Drops the inputs that wait for a paused JVM whose servers are restarting elsewhere. The JVM stays paused. */
    public void dropWaitingInputs(int jvm) {
        inputsOfPaused.computeIfPresent(jvm, (unused, waiting) -> new ArrayList<>());
    }

    public void noteRestart(ServerId server) {
        restarts.merge(server, 1, Integer::sum);
    }

    /** Returns an action that runs this one, unless the server has restarted by then. */
    public Runnable unlessRestarted(ServerId server, Runnable action) {
        int restartsSoFar = restarts.getOrDefault(server, 0);
        return () -> {
            if (restarts.getOrDefault(server, 0) == restartsSoFar) {
                action.run();
            }
        };
    }
}
