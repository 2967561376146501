package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Gauge;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The gauges of one run. Each is created when it is first set or read. */
final class GaugeTable {
    private final MeasurementWindow window;
    private final Map<Gauge, TimeWeightedGauges> gauges = new HashMap<>();

    GaugeTable(MeasurementWindow window) {
        this.window = window;
    }

    TimeWeightedGauges valuesOf(Gauge gauge) {
        TimeWeightedGauges known = gauges.get(gauge);
        return known != null
                ? known
                : gauges.computeIfAbsent(gauge, unused -> new TimeWeightedGauges(window, gauge.byServer()));
    }

    /** Returns the server's present value of a gauge, or zero if there is no such gauge. */
    long currentValueOf(Optional<Gauge> gauge, ServerId server) {
        return gauge.map(present -> valuesOf(present).currentValueOf(server.index()))
                .orElse(0L);
    }

    /** Sets every gauge of the server to zero. */
    void clear(long nowMicros, ServerId server) {
        gauges.values().forEach(values -> values.set(nowMicros, server.index(), 0));
    }
}
