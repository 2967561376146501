package dev.matinee.harness.metrics;

/** The measured part of a run. */
record Period(long startMicros, long endMicros) {

    /** What happens after the end is the tail of measured requests, and counts too. */
    boolean counts(long atMicros) {
        return atMicros >= startMicros;
    }

    long overlap(long fromMicros, long toMicros) {
        return Math.max(0, Math.min(toMicros, endMicros) - Math.max(fromMicros, startMicros));
    }

    long lengthMicros() {
        return endMicros - startMicros;
    }
}
