package dev.matinee.harness.metrics;

/** One gauge's value through time. */
final class Level {
    private final Period period;
    private long value;
    private long sinceMicros;
    private double area;
    private long peak;

    Level(Period period) {
        this.period = period;
    }

    long value() {
        return value;
    }

    void set(long nowMicros, long newValue) {
        long heldMicros = period.overlap(sinceMicros, nowMicros);
        // A value that lasts no time, as when one server hands something to another, is no peak.
        if (heldMicros > 0) {
            area += (double) value * heldMicros;
            peak = Math.max(peak, value);
        }
        value = newValue;
        sinceMicros = nowMicros;
    }

    double mean() {
        return (area + (double) value * remainingMicros()) / period.lengthMicros();
    }

    long peak() {
        return remainingMicros() > 0 ? Math.max(peak, value) : peak;
    }

    private long remainingMicros() {
        return period.overlap(sinceMicros, period.endMicros());
    }
}
