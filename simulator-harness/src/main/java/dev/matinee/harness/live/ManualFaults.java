package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.client.ClientTransport;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.FaultCostTracker;
import dev.matinee.harness.metrics.FaultLabel;
import dev.matinee.harness.metrics.FaultWindow;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Opens a {@link FaultWindow} for each change that an operator makes during a paced run, so that it gets a failover
 * summary as a script's step does.
 *
 * <p>The driver sees only the symptoms. A JVM that was killed or paused, or that the driver cannot reach, is
 * {@code silent}, from its last message on. One that answers the driver but not the other nodes is {@code cut off},
 * from the last heartbeat that they had.
 */
final class ManualFaults {
    private static final long NOT_ENDED = Long.MAX_VALUE;

    /**
     * A JVM's connections come back one by one after a partition. Symptoms that begin within this time of the last are
     * taken for the same fault.
     */
    private static final long SAME_FAULT_MICROS = Micros.SECOND;

    private final FaultCostTracker faultCosts;
    private final ClientTransport clocks;
    private final double speed;

    /** The window of a JVM's latest fault, and when that fault seemed to end on the network clock. */
    private record LatestFault(FaultWindow window, long endMicros) {}

    private final Map<Integer, LatestFault> latestFaults = new HashMap<>();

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
        LatestFault latest = latestFaults.get(jvm);
        boolean isSame = latest != null && nowMicros() - agoMicros - SAME_FAULT_MICROS < latest.endMicros();
        FaultWindow window =
                latest != null && isSame ? latest.window() : begin(symptom + " " + JvmAssignment.name(jvm), agoMicros);
        window.markFaulty(servers);
        latestFaults.put(jvm, new LatestFault(window, NOT_ENDED));
    }

    private FaultWindow begin(String text, long agoMicros) {
        long atMicros = Math.max(0, clocks.mediaClock().nowMicros() - (long) (agoMicros * speed));
        return faultCosts.beginUnscripted(new FaultLabel(text, atMicros), nowMicros() - agoMicros);
    }

    /** Ends a JVM's fault, if it has one. These servers of the JVM have come through it, and count as recovered. */
    void endFault(int jvm, List<ServerId> survivors) {
        LatestFault latest = latestFaults.get(jvm);
        if (latest != null && latest.endMicros() == NOT_ENDED) {
            latestFaults.put(jvm, new LatestFault(latest.window(), nowMicros()));
            survivors.forEach(server -> faultCosts.markRecovered(server, nowMicros()));
        }
    }

    private long nowMicros() {
        return clocks.networkClock().nowMicros();
    }
}
