package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceInspection;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The values of {@code --capacity}. Each is a size, a number of objects, or a percentage of the trace's distinct bytes.
 */
final class CapacityList {
    private static final String OPTION = "--capacity";
    private static final String OBJECTS = "objects";
    private static final BigDecimal MAX_PERCENT = BigDecimal.valueOf(10_000);

    private final List<String> values;

    CapacityList(List<String> values) {
        this.values = values.stream().map(String::strip).toList();
        // Only validates the percentages, so that a mistake is reported before the trace is read.
        this.values.stream().filter(CapacityList::isShare).forEach(CapacityList::percentOf);
    }

    private static boolean isShare(String value) {
        return value.endsWith("%");
    }

    private static BigDecimal percentOf(String share) {
        return Unit.decimal(share.substring(0, share.length() - 1).strip())
                .filter(percent -> percent.signum() > 0 && percent.compareTo(MAX_PERCENT) <= 0)
                .orElseThrow(() -> Setting.ofOption(OPTION, share).expected("a share above 0%, such as 10% or 0.5%"));
    }

    /**
     * Returns the scenario with the sizes that these capacities call for. A number of objects makes every video one
     * byte long. If no capacity is in bytes, the trace needs no sizes.
     */
    ScenarioSource applyTo(ScenarioSource source, TraceArguments trace) {
        List<String> amounts = values.stream().filter(value -> !isShare(value)).toList();
        if (amounts.isEmpty()) {
            return TraceArguments.withOptionalSizes(source);
        }
        if (amounts.stream().noneMatch(amount -> amount.endsWith(OBJECTS))) {
            return source;
        }
        if (trace.hasSize() || !amounts.stream().allMatch(amount -> amount.endsWith(OBJECTS))) {
            throw new BadInputException(
                    OPTION + ": a number of objects goes with neither --size nor a capacity in bytes");
        }
        return TraceArguments.withOneByteVideos(source);
    }

    /**
     * Returns each value as text that {@code servers.capacity} takes. Shares that come to the same are given once.
     *
     * @param trace is read only if there is a share
     */
    List<String> resolve(Supplier<TraceInspection> trace) {
        Set<Long> ofShares = new HashSet<>();
        List<String> resolved = new ArrayList<>();
        for (String value : values) {
            if (!isShare(value)) {
                resolved.add(value.replace(OBJECTS, ""));
                continue;
            }
            long bytes = Math.max(
                    1,
                    percentOf(value)
                            .multiply(BigDecimal.valueOf(trace.get().distinctBytes()))
                            .movePointLeft(2)
                            .min(BigDecimal.TEN.pow(18))
                            .longValue());
            if (ofShares.add(bytes)) {
                resolved.add(String.valueOf(bytes));
            }
        }
        return resolved;
    }

    List<Long> resolveToBytes(Supplier<TraceInspection> trace) {
        return resolve(trace).stream()
                .map(amount -> Setting.ofOption(OPTION, amount).asPositive(Unit.BYTES))
                .toList();
    }
}
