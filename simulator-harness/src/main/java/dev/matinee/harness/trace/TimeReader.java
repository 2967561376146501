package dev.matinee.harness.trace;

import dev.matinee.core.settings.Unit;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the cells of a time column: all numbers, or all ISO dates. */
final class TimeReader {
    /** Over 3,000 years each way, which keeps any span well within a long. */
    private static final BigDecimal LIMIT_MICROS = BigDecimal.TEN.pow(17);

    private final String header;
    private final Consumer<String> notes;
    private TimeScale scale;
    private @Nullable Boolean dates;

    TimeReader(TimeScale scale, String header, Consumer<String> notes) {
        this.scale = scale;
        this.header = header;
        this.notes = notes;
    }

    static boolean isTime(String cell) {
        return number(cell).isPresent() || date(cell).isPresent();
    }

    OptionalLong micros(String cell) {
        if (dates == null) {
            dates = number(cell).isEmpty();
        }
        Optional<BigDecimal> micros = dates ? date(cell) : number(cell).map(this::scaled);
        return micros.isPresent() && micros.get().abs().compareTo(LIMIT_MICROS) < 0
                ? OptionalLong.of(micros.get().longValue())
                : OptionalLong.empty();
    }

    private BigDecimal scaled(BigDecimal number) {
        if (scale == TimeScale.AUTO) {
            scale = TimeScale.guess(number, header);
            if (scale != TimeScale.S) {
                notes.accept("times are read as " + scale.name().toLowerCase(Locale.ROOT)
                        + "; workload.time-unit can say otherwise");
            }
        }
        return scale.toMicros(number);
    }

    private static Optional<BigDecimal> number(String cell) {
        return Unit.decimal(cell.replace(',', '.'));
    }

    /** A date with no offset is taken as UTC; only the gaps between requests matter. */
    private static Optional<BigDecimal> date(String cell) {
        try {
            TemporalAccessor time = DateTimeFormatter.ISO_DATE_TIME.parseBest(
                    cell.replaceFirst(" ", "T").replace(',', '.'), OffsetDateTime::from, LocalDateTime::from);
            Instant instant =
                    time instanceof LocalDateTime local ? local.toInstant(ZoneOffset.UTC) : Instant.from(time);
            return Optional.of(TimeScale.S.toMicros(
                    BigDecimal.valueOf(instant.getEpochSecond()).add(BigDecimal.valueOf(instant.getNano(), 9))));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
