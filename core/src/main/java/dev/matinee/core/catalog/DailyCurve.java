package dev.matinee.core.catalog;

import dev.matinee.core.Internal;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import java.util.Arrays;
import java.util.stream.IntStream;

/** How the rate of requests varies with the hour of the day. A run starts at midnight. */
@Internal
public final class DailyCurve {
    public static final int HOURS = 24;

    private static final int PEAK_HOUR = 21;
    private static final int QUIETEST_HOUR = 4;

    /** Each hour's rate, as a multiple of the day's mean. */
    private final double[] factors;

    private DailyCurve(double[] weights) {
        double total = Arrays.stream(weights).sum();
        this.factors =
                Arrays.stream(weights).map(weight -> weight * HOURS / total).toArray();
    }

    public static DailyCurve read(Setting setting) {
        if (setting.is("flat") || setting.is("evening")) {
            return new DailyCurve(IntStream.range(0, HOURS)
                    .mapToDouble(hour -> setting.is("flat") ? 1 : evening(hour))
                    .toArray());
        }
        double[] weights = setting.isList()
                ? setting.asList().stream()
                        .mapToDouble(weight -> weight.asDouble(0, 1e12))
                        .toArray()
                : new double[0];
        if (weights.length != HOURS || Arrays.stream(weights).sum() == 0) {
            throw setting.expected("flat, evening, or a list of 24 weights that are not all zero");
        }
        return new DailyCurve(weights);
    }

    /** The curve of Zhou et al.: Zipf-like in the hours from the peak, rising slowly and falling faster. */
    private static double evening(int hour) {
        boolean rising = hour >= QUIETEST_HOUR && hour <= PEAK_HOUR;
        return rising
                ? StrictMath.pow(1 + PEAK_HOUR - hour, -0.6)
                : StrictMath.pow(1 + Math.floorMod(hour - PEAK_HOUR, HOURS), -0.8);
    }

    public static int hourOf(long micros) {
        return (int) (micros / Micros.HOUR % HOURS);
    }

    public double factor(int hour) {
        return factors[hour];
    }

    /** The moment by which as many requests are due as a flat day would have by the given one. */
    public long stretch(double flatMicros) {
        long days = (long) (flatMicros / Micros.DAY);
        double rest = flatMicros - (double) days * Micros.DAY;
        int hour = 0;
        while (hour < HOURS - 1 && rest >= factors[hour] * Micros.HOUR) {
            rest -= factors[hour++] * Micros.HOUR;
        }
        long intoHour = (long) Math.min(Micros.HOUR - 1.0, rest / factors[hour]);
        return days * Micros.DAY + hour * Micros.HOUR + intoHour;
    }
}
