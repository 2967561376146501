package dev.matinee.harness.metrics;

import dev.matinee.core.BadInputException;

/** Adds up counts of bytes, which a trace with absurd sizes could make overflow. */
public final class ByteTotals {
    private ByteTotals() {}

    /** Returns the sum of two byte counts, and reports an overflow as bad input. */
    public static long add(long total, long more) {
        if (total + more < 0) {
            throw new BadInputException("the requests add up to more than 9,223 PB, which is more than can be counted");
        }
        return total + more;
    }
}
