package dev.matinee.harness.metrics;

/** The part of a run that is measured: from the end of the warm-up to the end of the arrivals, in media time. */
public final class MeasurementWindow {
    private final long startMicros;
    private long endMicros;

    public MeasurementWindow(long startMicros, long endMicros) {
        this.startMicros = startMicros;
        this.endMicros = endMicros;
    }

    /** Sets the end. This is for a trace that is replayed as it is read, whose end is known only afterwards. */
    public void endAt(long micros) {
        endMicros = micros;
    }

    long startMicros() {
        return startMicros;
    }

    long endMicros() {
        return endMicros;
    }

    /**
     * Returns whether an event at this time is counted. Events after the end count too, because they complete requests
     * that were measured.
     */
    boolean isMeasured(long atMicros) {
        return atMicros >= startMicros;
    }

    /** Returns how much of the interval lies within the window. */
    long overlapMicros(long fromMicros, long toMicros) {
        return Math.max(0, Math.min(toMicros, endMicros) - Math.max(fromMicros, startMicros));
    }

    long lengthMicros() {
        return endMicros - startMicros;
    }
}
