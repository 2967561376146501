package dev.matinee.harness.metrics;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;

/** One gauge on every server that has set it, and their sum. */
final class Levels {
    private final Period period;
    private final Level sum;
    private final Int2ObjectOpenHashMap<Level> byServer = new Int2ObjectOpenHashMap<>(2);

    Levels(Period period) {
        this.period = period;
        this.sum = new Level(period);
    }

    void set(long nowMicros, int server, long value) {
        Level level = of(server);
        sum.set(nowMicros, sum.value() - level.value() + value);
        level.set(nowMicros, value);
    }

    Level sum() {
        return sum;
    }

    Level of(int server) {
        return byServer.computeIfAbsent(server, unused -> new Level(period));
    }
}
