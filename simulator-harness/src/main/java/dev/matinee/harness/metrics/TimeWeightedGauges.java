package dev.matinee.harness.metrics;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.HashMap;
import java.util.Map;

/**
 * Tracks one gauge across the cluster: always the sum over all servers, and each server's own mean and peak if the
 * gauge is kept by server.
 */
final class TimeWeightedGauges {
    private final MeasurementWindow window;
    private final boolean byServer;
    private final TimeWeightedGauge sum;
    /** The current value by server index, from which a change of the sum is computed. Zeros are left out. */
    private final Int2LongOpenHashMap nonZeroValues = new Int2LongOpenHashMap(2);

    private final Map<Integer, TimeWeightedGauge> gaugesByServer = new HashMap<>();

    TimeWeightedGauges(MeasurementWindow window, boolean byServer) {
        this.window = window;
        this.byServer = byServer;
        this.sum = new TimeWeightedGauge(window);
    }

    void set(long nowMicros, int server, long value) {
        long before = value == 0 ? nonZeroValues.remove(server) : nonZeroValues.put(server, value);
        sum.set(nowMicros, sum.value() - before + value);
        if (byServer) {
            of(server).set(nowMicros, value);
        }
    }

    long currentValueOf(int server) {
        return nonZeroValues.get(server);
    }

    TimeWeightedGauge sum() {
        return sum;
    }

    TimeWeightedGauge of(int server) {
        if (!byServer) {
            throw new IllegalArgumentException("This gauge is not kept by server");
        }
        return gaugesByServer.computeIfAbsent(server, unused -> new TimeWeightedGauge(window));
    }
}
