package dev.matinee.harness.trace.row;

import dev.matinee.core.settings.Micros;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;

/** The unit of the numbers in a time column: the values of {@code workload.time-unit}. */
public enum TimeScale {
    /** Not known until {@link #guess} has seen the first time. */
    AUTO(-1),
    /** Days, as spreadsheets count dates. */
    D(-1),
    S(6),
    MS(3),
    US(0),
    NS(-3);

    private final int digitsToMicros;
    private final long microsPerUnit;
    private final long fastPathLimit;

    TimeScale(int digitsToMicros) {
        this.digitsToMicros = digitsToMicros;
        this.microsPerUnit =
                digitsToMicros < 0 ? 0 : BigDecimal.TEN.pow(digitsToMicros).longValue();
        this.fastPathLimit = microsPerUnit == 0 ? 0 : TimeColumnReader.LIMIT_MICROS / microsPerUnit;
    }

    /** Returns how many places the decimal point moves right to give microseconds. Not valid for AUTO and D. */
    int digitsToMicros() {
        return digitsToMicros;
    }

    /** Returns the microseconds in one unit, or zero for AUTO, D and NS, which always take the slower general path. */
    long microsPerUnit() {
        return microsPerUnit;
    }

    /** Returns the bound below which a whole number can simply be multiplied by {@link #microsPerUnit}. */
    long fastPathLimit() {
        return fastPathLimit;
    }

    /**
     * Guesses the unit from the first time and the suffix of the column's header. Epoch seconds have at most 11 digits
     * until after the year 5000, so a longer number must be in a finer unit.
     */
    static TimeScale guess(BigDecimal first, String header) {
        int digits = first.precision() - first.scale();
        if (digits > 17 || namesUnit(header, "ns")) {
            return NS;
        }
        if (digits > 14 || namesUnit(header, "us")) {
            return US;
        }
        return digits > 11 || namesUnit(header, "ms") ? MS : S;
    }

    /** Whether the header ends in the unit, as {@code Time (ms)}, {@code time_ms} and {@code timestampMs} do. */
    private static boolean namesUnit(String header, String unit) {
        return header.toLowerCase(Locale.ROOT).matches(".*(time|timestamp|[^a-z0-9])" + unit + "[^a-z0-9]*");
    }

    BigDecimal toMicros(BigDecimal time) {
        BigDecimal micros =
                this == D ? time.multiply(BigDecimal.valueOf(Micros.DAY)) : time.movePointRight(digitsToMicros);
        return micros.setScale(0, RoundingMode.HALF_UP);
    }
}
