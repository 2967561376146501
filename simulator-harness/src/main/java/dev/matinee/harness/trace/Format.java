package dev.matinee.harness.trace;

import dev.matinee.core.settings.Setting;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** The kinds of trace. */
enum Format {
    AUTO,
    /** Columns with any separator. */
    CSV,
    TSV,
    /** Columns with blanks between them: time, id and size unless there is a header. */
    WEBCACHESIM,
    IDS,
    ORACLE_GENERAL,
    SQUID,
    COMBINED,
    W3C;

    private static final int LINES_LOOKED_AT = 200;

    static Format read(Setting setting) {
        Map<String, Format> names = new HashMap<>(Map.of("common", COMBINED, "cloudfront", W3C));
        Arrays.stream(values()).forEach(format -> names.put(format.label(), format));
        return setting.asChoice(names);
    }

    String label() {
        return this == ORACLE_GENERAL ? "oracleGeneral" : name().toLowerCase(Locale.ROOT);
    }

    /** The format of a text that starts like this. */
    static Format of(byte[] sample) {
        List<String> all = new String(sample, StandardCharsets.ISO_8859_1)
                .lines()
                .filter(line -> !line.isBlank())
                .limit(LINES_LOOKED_AT)
                .toList();
        List<String> rows = all.stream()
                .filter(line -> !line.startsWith("#"))
                .map(String::strip)
                .toList();
        if (all.stream().anyMatch(W3cLog::namesFields)) {
            return W3C;
        }
        if (holdsForMany(rows, WebLog::isLine)) {
            return COMBINED;
        }
        if (holdsForMany(rows, SquidLog::isLine)) {
            return SQUID;
        }
        long single =
                rows.stream().filter(row -> row.matches("[^\\s,;|]+[,;]*")).count();
        return 3 * single > 2L * rows.size() ? IDS : CSV;
    }

    /** A log's lines are too particular to be anything else, so a few are enough. */
    private static boolean holdsForMany(List<String> rows, Predicate<String> test) {
        return 10 * rows.stream().filter(test).count() > rows.size();
    }

    /** Reads the file, and returns what there is to say about its columns. */
    String read(Reading reading) throws IOException {
        return switch (this) {
            case AUTO, CSV -> Table.read(reading, ",;\t|");
            case TSV -> Table.read(reading, "\t");
            case WEBCACHESIM -> Table.read(reading, "");
            case IDS -> IdList.read(reading);
            case ORACLE_GENERAL -> OracleGeneral.read(reading);
            case SQUID -> new SquidLog().read(reading);
            case COMBINED -> new WebLog().read(reading);
            case W3C -> new W3cLog().read(reading);
        };
    }
}
