package dev.matinee.harness.report;

import dev.matinee.harness.metrics.Failover;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Results for people: a row for each metric, under the name that {@code expect} and JSON use, and a column a run. */
public final class TableReport {
    /** More runs than this would not fit side by side, so each gets a row of the main figures. */
    private static final int MAX_COLUMNS = 4;

    private static final List<String> MAIN_FIGURES = List.of(
            "requests", "misses", "hit_ratio", "byte_hit_ratio", "bandwidth_saved_bytes", "mean_delay_ms", "messages");

    private TableReport() {}

    public static String render(List<Variant> runs) {
        StringBuilder text = new StringBuilder(aligned(runs.size() <= MAX_COLUMNS ? columnEach(runs) : rowEach(runs)));
        runs.forEach(run -> run.result().failovers().forEach(failover -> text.append(summary(run, failover))));
        return text.toString();
    }

    private static String summary(Variant run, Failover failover) {
        List<List<String>> rows = new ArrayList<>();
        failover.costs().asMap().forEach((name, value) -> rows.add(List.of("  " + name, Figures.format(name, value))));
        String servers = failover.servers().isEmpty() ? "" : " (" + String.join(", ", failover.servers()) + ")";
        return "\n" + failover.fault() + servers + (run.settings().isEmpty() ? "" : " with " + run.settings()) + "\n"
                + aligned(rows);
    }

    private static List<List<String>> columnEach(List<Variant> runs) {
        List<List<String>> rows = new ArrayList<>();
        for (String key : runs.get(0).settings().keySet()) {
            rows.add(row(key, runs, run -> setting(run, key)));
        }
        rows.add(row("seed", runs, run -> String.valueOf(run.result().seed())));
        rows.add(row("digest", runs, run -> run.result().digest()));
        rows.add(List.of());
        String group = "";
        for (String name : metricNames(runs)) {
            String[] parts = name.split("\\.", 2);
            if (parts.length > 1 && !parts[0].equals(group)) {
                rows.add(List.of(parts[0]));
            }
            group = parts[0];
            rows.add(row(parts.length > 1 ? "  " + parts[1] : name, runs, run -> metric(run, name)));
        }
        return rows;
    }

    /** The names of all runs, each after the one that it follows in its own run. */
    private static List<String> metricNames(List<Variant> runs) {
        List<String> names = new ArrayList<>();
        for (Variant run : runs) {
            int place = 0;
            for (String name : run.result().metrics().asMap().keySet()) {
                if (!names.contains(name)) {
                    names.add(place, name);
                }
                place = names.indexOf(name) + 1;
            }
        }
        return names;
    }

    private static List<List<String>> rowEach(List<Variant> runs) {
        Set<String> keys = runs.get(0).settings().keySet();
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(keys.stream(), MAIN_FIGURES.stream()).toList());
        for (Variant run : runs) {
            rows.add(Stream.concat(
                            keys.stream().map(key -> setting(run, key)),
                            MAIN_FIGURES.stream().map(name -> metric(run, name)))
                    .toList());
        }
        return rows;
    }

    private static List<String> row(String label, List<Variant> runs, Function<Variant, String> cell) {
        return Stream.concat(Stream.of(label), runs.stream().map(cell)).toList();
    }

    private static String setting(Variant run, String key) {
        Object value = run.settings().get(key);
        return value instanceof Number number ? Figures.format(key, number) : String.valueOf(value);
    }

    private static String metric(Variant run, String name) {
        Number value = run.result().metrics().asMap().get(name);
        return value == null ? "-" : Figures.format(name, value);
    }

    static String aligned(List<List<String>> rows) {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(i -> widths[i] = Math.max(widths[i], row.get(i).length())));
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                String padding = " ".repeat(widths[i] - row.get(i).length());
                line.append(i == 0 ? row.get(i) + padding : "  " + padding + row.get(i));
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
