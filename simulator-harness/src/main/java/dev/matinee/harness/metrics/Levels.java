package dev.matinee.harness.metrics;

import java.util.List;
import java.util.stream.Stream;

/** One gauge on every server, and their sum. */
final class Levels {
    private final Level sum;
    private final List<Level> byServer;

    Levels(Period period, int servers) {
        sum = new Level(period);
        byServer = Stream.generate(() -> new Level(period)).limit(servers).toList();
    }

    void set(long nowMicros, int server, long value) {
        Level level = byServer.get(server);
        sum.set(nowMicros, sum.value() - level.value() + value);
        level.set(nowMicros, value);
    }

    Level sum() {
        return sum;
    }

    Level of(int server) {
        return byServer.get(server);
    }
}
