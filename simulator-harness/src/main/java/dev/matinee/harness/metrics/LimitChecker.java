package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Gauge;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;

/**
 * Checks the invariant that every gauge stays between zero and its limit. So no store, link, NIC or disk is ever over
 * its capacity, and no more of one is released than was reserved.
 */
public record LimitChecker(Deployment deployment, ViolationLog violations) {

    void check(long nowMicros, ServerId server, Gauge gauge, long value, long limit) {
        violationOf(deployment.nameOf(server), gauge, value, limit).ifPresent(what -> violations.add(nowMicros, what));
    }

    public static Optional<String> violationOf(String server, Gauge gauge, long value, long limit) {
        return value < 0 || value > limit
                ? Optional.of(server + " has " + gauge.name() + " at " + value + ", outside 0 to " + limit)
                : Optional.empty();
    }
}
