package dev.matinee.harness.report;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.study.SweepPointResult;
import dev.matinee.node.status.JsonWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;

/**
 * Formats numbers for text tables. A metric's name decides how its value is shown: as a size if the name contains
 * "bytes", for example, and with four decimals if it contains "ratio".
 */
final class MetricFormat {
    private static final List<String> SIZE_UNITS = List.of("B", "kB", "MB", "GB", "TB", "PB", "EB");
    private static final BigDecimal THOUSAND = BigDecimal.valueOf(1000);

    private MetricFormat() {}

    /** Returns the value of a swept key at a point, with a capacity shown as a size. */
    static String setting(String key, SweepPointResult point) {
        Object value = requireNonNull(point.settings().get(key));
        if (value instanceof Number number) {
            return key.equals("servers.capacity") ? capacity(number, point) : JsonWriter.line(number);
        }
        return value.toString();
    }

    /** If every request was for one byte, the run has counted objects, and its capacity is a number of them. */
    private static String capacity(Number bytes, SweepPointResult point) {
        Metrics metrics = point.runs().get(0).metrics();
        long requests = metrics.get("requests").longValue();
        return requests > 0 && requests == metrics.get("bytes_requested").longValue()
                ? bytes + " objects"
                : size(bytes.doubleValue());
    }

    /** Returns the value with at most three significant digits and at most three decimals. */
    static String brief(double value) {
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
        return rounded.setScale(Math.min(3, rounded.scale()), RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
    }

    static String format(String name, Number value) {
        if (name.contains("bytes")) {
            return size(value.doubleValue());
        }
        if (name.contains("bits_per_second")) {
            return String.format(Locale.ROOT, "%,.0f", value.doubleValue());
        }
        if (value instanceof Long) {
            return String.format(Locale.ROOT, "%,d", value);
        }
        if (name.startsWith("loss")) {
            return String.format(Locale.ROOT, "%.2e", value.doubleValue());
        }
        boolean small = name.contains("ratio") || name.contains("_per_");
        return String.format(Locale.ROOT, small ? "%,.4f" : "%,.2f", value.doubleValue());
    }

    /** Returns a size in decimal units, with at most four significant digits. */
    private static String size(double bytes) {
        BigDecimal amount = BigDecimal.valueOf(bytes).round(new MathContext(4));
        int unit = 0;
        while (amount.abs().compareTo(THOUSAND) >= 0 && unit < SIZE_UNITS.size() - 1) {
            amount = amount.movePointLeft(3);
            unit++;
        }
        return amount.stripTrailingZeros().toPlainString() + " " + SIZE_UNITS.get(unit);
    }
}
