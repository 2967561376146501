package dev.matinee.harness.live;

import dev.matinee.harness.client.ClientTransport;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.FaultCostTracker;
import dev.matinee.harness.metrics.FaultLabel;
import dev.matinee.harness.metrics.FaultWindow;
import dev.matinee.protocol.server.ServerId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Opens a {@link FaultWindow} for each change that an operator makes during a paced run, so that it gets a failover
 * summary as a script's step does.
 *
 * <p>The driver sees only the symptoms. A JVM that was killed or paused, or that the driver cannot reach, is
 * {@code silent}, from its last message on. One that answers the driver but not the other nodes is {@code cut off},
 * from the last heartbeat that they had.
 */
final class ManualFaults {
    private final FaultCostTracker faultCosts;
    private final ClientTransport clocks;
    private final double speed;

    /** The JVMs whose present fault has a window already. */
    private final Set<Integer> faulty = new HashSet<>();

    ManualFaults(FaultCostTracker faultCosts, ClientTransport clocks, double speed) {
        this.faultCosts = faultCosts;
        this.clocks = clocks;
        this.speed = speed;
        faultCosts.expectUnscriptedFaults();
    }

    /** Opens the window of a drain or a balance, which begins now. */
    FaultWindow beginChange(String text) {
        return begin(text, 0);
    }

    /** Opens the window of a JVM's fault that began this long ago on the network clock, unless it has one. */
    void beginFault(String symptom, int jvm, List<ServerId> servers, long agoMicros) {
        if (faulty.add(jvm)) {
            begin(symptom + " " + JvmAssignment.name(jvm), agoMicros).markFaulty(servers);
        }
    }

    private FaultWindow begin(String text, long agoMicros) {
        long atMicros = Math.max(0, clocks.mediaClock().nowMicros() - (long) (agoMicros * speed));
        return faultCosts.beginUnscripted(
                new FaultLabel(text, atMicros), clocks.networkClock().nowMicros() - agoMicros);
    }

    /** Ends a JVM's fault, if it has one. These servers of the JVM have come through it, and count as recovered. */
    void endFault(int jvm, List<ServerId> survivors) {
        if (faulty.remove(jvm)) {
            survivors.forEach(server ->
                    faultCosts.markRecovered(server, clocks.networkClock().nowMicros()));
        }
    }
}
