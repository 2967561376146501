package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.metrics.Failover;
import java.util.List;

/**
 * What one run measured.
 *
 * @param wire what the JVMs of a live run sent. Unlike the metrics, it differs from one run to the next.
 * @param failures the expectations that failed, and the first few invariants broken
 */
public record Result(
        long seed, String digest, Metrics metrics, Metrics wire, List<Failover> failovers, List<String> failures) {}
