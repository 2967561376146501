package dev.matinee.harness.media;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * How the bandwidth and the latency of a viewer's access link vary. Times count from the viewer's start, and the
 * periods repeat without end. Instances are immutable.
 */
public final class LinkProfile {
    /** A stretch of time in which the link does not change. The latency is what it adds to a request. */
    public record Period(long durationMicros, long bitsPerSecond, long latencyMicros) {}

    /** A later time could overflow the clock. It is about 3,000 years. */
    private static final double MAX_MICROS = 1e17;

    private final List<Period> periods;

    /** The start of each period, and then the end of the last. */
    private final long[] startsMicros;

    /** How many bits the link carries in one pass over its periods. */
    private final double bitsPerCycle;

    /** Each period must last for some time, and at least one must have some bandwidth. */
    public LinkProfile(List<Period> periods) {
        this.periods = List.copyOf(periods);
        this.startsMicros = new long[periods.size() + 1];
        for (int i = 0; i < periods.size(); i++) {
            startsMicros[i + 1] = startsMicros[i] + periods.get(i).durationMicros();
        }
        this.bitsPerCycle = periods.stream()
                .mapToDouble(period -> bitsPerMicro(period) * (double) period.durationMicros())
                .sum();
    }

    /** Returns a link of one bit rate and no latency. */
    public static LinkProfile constant(long bitsPerSecond) {
        return new LinkProfile(List.of(new Period(Micros.DAY, bitsPerSecond, 0)));
    }

    private static double bitsPerMicro(Period period) {
        return (double) period.bitsPerSecond() / Micros.SECOND;
    }

    /**
     * Returns when a request that is made at this time has passed the link's latency. If a period ends meanwhile, the
     * share of the wait that is left takes the same share of the next period's latency.
     */
    public long endOfLatency(long fromMicros) {
        return endOfWork(fromMicros, 1, period -> 1.0 / (double) period.latencyMicros());
    }

    /** Returns when the last of these bytes has crossed the link, if the first starts to cross at this time. */
    public long endOfTransfer(long fromMicros, long bytes) {
        double bits = (double) bytes * Byte.SIZE;
        // Whole cycles are skipped, so that a very slow link costs no more steps than a fast one.
        double cycles = Math.max(0, Math.ceil(bits / bitsPerCycle) - 1);
        double skippedMicros = cycles * (double) cycleMicros();
        if (skippedMicros + (double) fromMicros > MAX_MICROS) {
            throw new BadInputException("over this viewers.link, a segment would take longer than can be counted");
        }
        return endOfWork(fromMicros + (long) skippedMicros, bits - cycles * bitsPerCycle, LinkProfile::bitsPerMicro);
    }

    private long cycleMicros() {
        return startsMicros[periods.size()];
    }

    /** Returns when an amount of work is done, given how much of it each period does in a microsecond. */
    private long endOfWork(long fromMicros, double amount, ToDoubleFunction<Period> rateOf) {
        int found = Arrays.binarySearch(startsMicros, fromMicros % cycleMicros());
        int index = found >= 0 ? found : -found - 2;
        long microsLeft = startsMicros[index + 1] - fromMicros % cycleMicros();
        long nowMicros = fromMicros;
        double workLeft = amount;
        while (workLeft > 0) {
            double rate = rateOf.applyAsDouble(periods.get(index));
            if (workLeft <= rate * (double) microsLeft) {
                return nowMicros + Math.round(workLeft / rate);
            }
            workLeft -= rate * (double) microsLeft;
            nowMicros += microsLeft;
            index = (index + 1) % periods.size();
            microsLeft = periods.get(index).durationMicros();
        }
        return nowMicros;
    }
}
