package dev.matinee.harness.report;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.study.MeanEstimate;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.SweepPointResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Formats a study's results as a text table. With few points, there is a column for each point and a row for each
 * metric, under the name that {@code expect} and JSON use. With many, there is a row for each point and a column for
 * each of the main metrics.
 */
public final class TableReport {
    /** The most points that fit side by side in a terminal. */
    private static final int MAX_COLUMNS = 4;

    private TableReport() {}

    public static String render(StudyResult studyResult) {
        List<SweepPointResult> points = studyResult.results();
        if (!studyResult.predictions().isEmpty()) {
            return PredictionReport.render(studyResult) + claims(studyResult);
        }
        StringBuilder text = new StringBuilder(
                aligned(points.size() <= MAX_COLUMNS ? columnPerPoint(points) : rowPerPoint(studyResult)));
        if (studyResult.seeds() > 1) {
            text.append("\nMeans of ").append(studyResult.seeds()).append(" seeds, with 95% confidence intervals.\n");
        }
        points.forEach(point -> text.append(firstRunSections(point)));
        return text + claims(studyResult);
    }

    private static String claims(StudyResult studyResult) {
        return studyResult.study().claims().isEmpty() ? "" : "\nclaims\n" + ClaimsReport.render(studyResult.claims());
    }

    /**
     * Returns the results that are not averaged over seeds, from a point's first run: the traffic between JVMs and the
     * cost of each fault.
     */
    private static String firstRunSections(SweepPointResult point) {
        RunSummary run = point.runs().get(0);
        String runLabel = (point.settings().isEmpty() ? "" : " with " + point.settings())
                + (point.runs().size() == 1 ? "" : " for seed " + run.seed());
        StringBuilder text = new StringBuilder();
        if (!run.wire().asMap().isEmpty()) {
            text.append(section("on the wire between JVMs, warm-up included" + runLabel, run.wire()));
        }
        for (FailoverSummary failover : run.failovers()) {
            String servers =
                    failover.servers().isEmpty() ? "" : " (" + JvmAssignment.listBriefly(failover.servers()) + ")";
            text.append(section(failover.fault() + servers + runLabel, failover.costs()));
        }
        return text.toString();
    }

    private static String section(String title, Metrics metrics) {
        return "\n" + title + "\n" + MetricsReport.text(metrics).indent(2);
    }

    private static List<List<String>> columnPerPoint(List<SweepPointResult> points) {
        List<List<String>> rows = new ArrayList<>();
        for (String key : points.get(0).settings().keySet()) {
            rows.add(row(key, points, point -> MetricFormat.setting(key, point)));
        }
        if (points.get(0).runs().size() == 1) {
            rows.add(row(
                    "seed", points, point -> String.valueOf(point.runs().get(0).seed())));
            rows.add(row("digest", points, point -> point.runs().get(0).digest()));
        }
        if (!rows.isEmpty()) {
            rows.add(List.of());
        }
        String group = "";
        for (String name : metricNames(points)) {
            String[] parts = name.split("\\.", 2);
            if (parts.length > 1 && !parts[0].equals(group)) {
                rows.add(List.of(parts[0]));
            }
            group = parts[0];
            rows.add(row(parts.length > 1 ? "  " + parts[1] : name, points, point -> metric(point, name)));
        }
        return rows;
    }

    /**
     * Returns the names of the metrics of all runs, merged in order. A name that only some runs have is placed after
     * the name that precedes it in the first such run.
     */
    static List<String> metricNames(List<SweepPointResult> points) {
        List<String> names = new ArrayList<>();
        points.stream()
                .flatMap(point -> point.runs().stream())
                .map(run -> List.copyOf(run.metrics().asMap().keySet()))
                .distinct()
                .forEach(namesOfRun -> {
                    int insertAt = 0;
                    for (String name : namesOfRun) {
                        if (!names.contains(name)) {
                            names.add(insertAt, name);
                        }
                        insertAt = names.indexOf(name) + 1;
                    }
                });
        return names;
    }

    private static List<List<String>> rowPerPoint(StudyResult studyResult) {
        Set<String> keys = studyResult.results().get(0).settings().keySet();
        List<String> metrics = MetricSelection.forTable(studyResult);
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.concat(keys.stream(), metrics.stream()).toList());
        for (SweepPointResult point : studyResult.results()) {
            rows.add(Stream.concat(
                            keys.stream().map(key -> MetricFormat.setting(key, point)),
                            metrics.stream().map(name -> metric(point, name)))
                    .toList());
        }
        return rows;
    }

    private static List<String> row(
            String label, List<SweepPointResult> points, Function<SweepPointResult, String> cell) {
        return Stream.concat(Stream.of(label), points.stream().map(cell)).toList();
    }

    private static String metric(SweepPointResult point, String name) {
        if (point.runs().stream().noneMatch(run -> run.metrics().asMap().containsKey(name))) {
            return "-";
        }
        if (point.runs().size() == 1) {
            return MetricFormat.format(name, point.runs().get(0).metrics().get(name));
        }
        MeanEstimate estimate = point.estimate(name);
        return MetricFormat.format(name, estimate.mean()) + " ± " + MetricFormat.format(name, estimate.ci95());
    }

    /** Returns the rows as lines, with the first column aligned left and the others right. Rows may be short. */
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
