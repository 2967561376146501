package dev.matinee.harness.report;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.SweepPointResult;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Sets the figures of real proxies beside those that virtual time predicted. A difference is always the real figure
 * less the virtual one.
 */
final class PredictionReport {
    /** The metrics for which a table of many runs has room. Those that the runs lack are left out. */
    static final List<String> HEADLINES =
            List.of("byte_hit_ratio", "bytes_sent_by_origin", "messages", "played_bits_per_second", "stall_s");

    private static final List<String> HEADINGS = List.of("real", "virtual", "difference", "");

    private PredictionReport() {}

    /** Returns every figure of a single run, or the headline figures of each of several. */
    static String render(StudyResult studyResult) {
        if (studyResult.results().size() == 1 && studyResult.seeds() == 1) {
            return renderInFull(
                    studyResult.results().get(0).runs().get(0),
                    studyResult.predictionOf(0, 0).orElseThrow());
        }
        List<List<String>> rows = new ArrayList<>(List.of(headings("")));
        for (int point = 0; point < studyResult.results().size(); point++) {
            SweepPointResult result = studyResult.results().get(point);
            for (int repetition = 0; repetition < studyResult.seeds(); repetition++) {
                RunSummary real = result.runs().get(repetition);
                Metrics virtual = studyResult
                        .predictionOf(point, repetition)
                        .orElseThrow()
                        .metrics();
                rows.add(List.of(
                        "seed " + real.seed() + (result.settings().isEmpty() ? "" : " with " + result.settings())));
                rows(real.metrics(), virtual).stream()
                        .filter(row -> HEADLINES.contains(row.get(0)))
                        .map(PredictionReport::indented)
                        .forEach(rows::add);
            }
        }
        return TableReport.aligned(rows);
    }

    private static String renderInFull(RunSummary real, RunSummary virtual) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(headings(""));
        rows.add(List.of("seed", String.valueOf(real.seed()), String.valueOf(virtual.seed())));
        rows.add(List.of());
        String group = "";
        for (List<String> row : rows(real.metrics(), virtual.metrics())) {
            String[] parts = row.get(0).split("\\.", 2);
            if (parts.length > 1 && !parts[0].equals(group)) {
                rows.add(List.of(parts[0]));
            }
            group = parts[0];
            rows.add(parts.length > 1 ? labelled("  " + parts[1], row) : row);
        }
        for (int fault = 0;
                fault < Math.min(real.failovers().size(), virtual.failovers().size());
                fault++) {
            rows.add(List.of());
            rows.add(headings(real.failovers().get(fault).fault()));
            rows(
                            real.failovers().get(fault).costs(),
                            virtual.failovers().get(fault).costs())
                    .stream()
                    .map(PredictionReport::indented)
                    .forEach(rows::add);
        }
        return TableReport.aligned(rows);
    }

    private static List<String> headings(String label) {
        return Stream.concat(Stream.of(label), HEADINGS.stream()).toList();
    }

    private static List<String> indented(List<String> row) {
        return labelled("  " + row.get(0), row);
    }

    private static List<String> labelled(String label, List<String> row) {
        return Stream.concat(Stream.of(label), row.stream().skip(1)).toList();
    }

    /** Returns for each metric its name, both values, their difference, and that as a share of the virtual value. */
    static List<List<String>> rows(Metrics real, Metrics virtual) {
        Map<String, Number> differences = differences(real, virtual);
        return Stream.concat(real.asMap().keySet().stream(), virtual.asMap().keySet().stream())
                .distinct()
                .map(name -> differences.containsKey(name)
                        ? row(name, real.get(name), virtual.get(name), differences.get(name))
                        : List.of(name, cell(name, real), cell(name, virtual), "", ""))
                .toList();
    }

    private static List<String> row(String name, Number real, Number virtual, Number difference) {
        double amount = difference.doubleValue();
        boolean hasShare = amount != 0 && virtual.doubleValue() > 0;
        return List.of(
                name,
                MetricFormat.format(name, real),
                MetricFormat.format(name, virtual),
                amount == 0 ? "" : (amount > 0 ? "+" : "") + MetricFormat.format(name, difference),
                hasShare ? String.format(Locale.ROOT, "%+.1f%%", 100 * amount / virtual.doubleValue()) : "");
    }

    private static String cell(String name, Metrics metrics) {
        return metrics.asMap().containsKey(name) ? MetricFormat.format(name, metrics.get(name)) : "-";
    }

    /** Returns the difference of each metric that both runs have. */
    static Map<String, Number> differences(Metrics real, Metrics virtual) {
        Map<String, Number> differences = new LinkedHashMap<>();
        real.asMap().forEach((name, value) -> {
            Number predicted = virtual.asMap().get(name);
            if (predicted instanceof Long count && value instanceof Long realCount) {
                differences.put(name, realCount - count);
            } else if (predicted != null) {
                differences.put(name, value.doubleValue() - predicted.doubleValue());
            }
        });
        return differences;
    }
}
