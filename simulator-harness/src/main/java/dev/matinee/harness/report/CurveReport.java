package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.sizing.CurvePoint;
import dev.matinee.harness.sizing.HitRatioCurve;
import dev.matinee.harness.sizing.TraceFootprint;
import dev.matinee.node.status.JsonWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats the result of {@code matinee size} as a text table, JSON, CSV, and the data of its page. */
public final class CurveReport {
    private final HitRatioCurve curve;
    private final TraceFootprint trace;

    public CurveReport(HitRatioCurve curve) {
        this.curve = curve;
        this.trace = curve.trace();
    }

    public String text() {
        return TableReport.aligned(table()) + "\n"
                + Stream.concat(remarks().stream(), answer().stream())
                        .map(line -> line + "\n")
                        .collect(Collectors.joining());
    }

    private List<List<String>> table() {
        Stream<List<String>> rows = curve.points().stream()
                .map(point -> List.of(
                        capacity(point.capacityBytes()),
                        MetricFormat.format("misses", point.misses()),
                        ratio(point.hitRatio(), point.hitRatioError(), point),
                        ratio(point.byteHitRatio(), point.byteHitRatioError(), point),
                        MetricFormat.format("ratio", point.warmUpRatio())));
        return Stream.concat(
                        Stream.of(List.of("capacity", "misses", "hit_ratio", "byte_hit_ratio", "warm_up_ratio")), rows)
                .toList();
    }

    private String capacity(long bytes) {
        return curve.countsVideos() ? count(bytes) + " objects" : MetricFormat.format("bytes", bytes);
    }

    private static String count(long number) {
        return MetricFormat.format("count", number);
    }

    private static String ratio(double value, double error, CurvePoint point) {
        return MetricFormat.format("ratio", value) + (point.exact() ? "" : " ± " + MetricFormat.format("ratio", error));
    }

    /** Returns sentences on how the figures were obtained, and on how much of the trace's own warm-up they include. */
    private List<String> remarks() {
        String start = trace.warmUpMicros() == 0
                ? "The cache starts empty, and the figures include its warm-up. --set warm-up=1h would "
                        + "leave an hour out."
                : "The figures leave out a warm-up of " + Micros.format(trace.warmUpMicros()) + ".";
        return List.of(
                "Policy: " + curve.policy() + ". Requests: " + count(trace.requests()) + ". Videos: "
                        + count(trace.videos())
                        + (curve.countsVideos() ? "" : ", of " + capacity(trace.distinctBytes()) + " in all")
                        + ".",
                curve.points().stream().allMatch(CurvePoint::exact)
                        ? "Every figure is exact, with no sampling error: a replay gives the same."
                        : "Figures with ± are estimates, with an error that is 95% sure or better. "
                                + "--exact replays all requests.",
                start,
                String.format(
                        Locale.ROOT,
                        "%.1f%% of the requests are the first for their video, and miss at every capacity.",
                        100.0 * (double) trace.firstRequests() / (double) trace.requests()),
                "warm_up_ratio is the share of the requests that came before that cache was first full.");
    }

    private Optional<String> answer() {
        return curve.target().map(target -> {
            String goal = "a byte hit ratio of " + JsonWriter.line(target.byteHitRatio());
            return target.least()
                    .map(point -> "The least capacity for " + goal + " is " + exactCapacity(point) + ", which gives "
                            + ratio(point.byteHitRatio(), point.byteHitRatioError(), point) + ".")
                    .orElse("No capacity reaches " + goal + ": " + whyNotReached(target));
        });
    }

    private String whyNotReached(HitRatioCurve.Target target) {
        return target.byteHitRatio() > trace.bestByteHitRatio()
                ? "none can serve a first request, which leaves at most "
                        + MetricFormat.format("ratio", trace.bestByteHitRatio()) + "."
                : "none up to twice the trace's distinct bytes, and up to 1,000 PB, does.";
    }

    private String exactCapacity(CurvePoint point) {
        String rounded = capacity(point.capacityBytes());
        if (!point.exact()) {
            return "about " + rounded;
        }
        return curve.countsVideos() ? rounded : rounded + " (" + point.capacityBytes() + " bytes)";
    }

    public String json() {
        return JsonWriter.document(fields());
    }

    private Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("policy", curve.policy());
        fields.put("requests", trace.requests());
        fields.put("first_requests", trace.firstRequests());
        fields.put("videos", trace.videos());
        fields.put("distinct_bytes", trace.distinctBytes());
        fields.put("best_byte_hit_ratio", trace.bestByteHitRatio());
        fields.put("warm_up_s", (double) trace.warmUpMicros() / Micros.SECOND);
        fields.put("curve", curve.points());
        curve.target().ifPresent(target -> {
            fields.put("target", target.byteHitRatio());
            fields.put("capacity_for_target_bytes", target.least().map(CurvePoint::capacityBytes));
        });
        return fields;
    }

    /** Returns a row for each capacity, with the fields that JSON has. No cell needs quotes. */
    String csv() {
        List<Map<String, Object>> rows =
                curve.points().stream().map(JsonWriter::fieldsOf).toList();
        return String.join(",", rows.get(0).keySet()) + "\n"
                + rows.stream()
                        .map(row ->
                                row.values().stream().map(JsonWriter::line).collect(Collectors.joining(",", "", "\n")))
                        .collect(Collectors.joining());
    }

    /** Returns the curve in the form that {@code curve.js} reads. */
    Map<String, Object> pageData(String title, String command) {
        Map<String, Object> data = fields();
        data.put("title", title);
        data.put("command", command);
        data.put("counts_videos", curve.countsVideos());
        data.put("table", table());
        data.put("remarks", remarks());
        data.put("answer", answer());
        return data;
    }
}
