package dev.matinee.harness.report;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.SweepPointResult;
import dev.matinee.node.status.JsonWriter;
import dev.matinee.node.status.WebAssets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Builds {@code report.html}, a single page that works offline: its style, chart library, scripts and data are all
 * inlined into a template.
 *
 * <p>The results are embedded as JSON, and the scripts draw the page from them in the browser. The scripts insert that
 * data only as text, never as markup, so a name from a user's file cannot inject HTML.
 */
final class HtmlReport {
    private static final List<String> STUDY_SCRIPTS =
            List.of("parts.js", "sweep.js", "run.js", "video.js", "playback.js", "animation.js", "report.js");
    private static final List<String> LESSON_SCRIPTS = List.of("parts.js", "animation.js", "lesson.js");
    private static final List<String> CURVE_SCRIPTS = List.of("parts.js", "curve.js");
    /** Matches a placeholder in the template, which is a block comment that holds just one of these names. */
    private static final Pattern PLACEHOLDER = Pattern.compile("/\\*(STYLE|DATA|CHARTS|SCRIPTS)\\*/");

    private HtmlReport() {}

    /**
     * Returns the page of some studies.
     *
     * @param ofPapers whether the page sums up the verdicts on papers' claims, rather than showing a user's one study
     */
    static String render(List<ReportSection> sections, boolean ofPapers) {
        List<Map<String, Object>> data =
                sections.stream().map(HtmlReport::sectionData).toList();
        data.forEach(section -> section.put("ofPapers", ofPapers));
        return page(data, STUDY_SCRIPTS, WebAssets.charts());
    }

    /** Returns the page of a hit ratio curve, from its {@link CurveReport#pageData}. */
    static String renderCurve(Map<String, Object> data) {
        return page(data, CURVE_SCRIPTS, WebAssets.charts());
    }

    /** Returns the page of a script, from its {@link ScriptReport#pageData}. It has no chart, and needs no library. */
    static String renderScript(Map<String, Object> data) {
        return page(data, LESSON_SCRIPTS, "");
    }

    private static String page(Object data, List<String> scripts, String chartLibrary) {
        Map<String, String> parts = Map.of(
                "STYLE",
                WebAssets.style() + WebAssets.text(HtmlReport.class, "animation.css"),
                // Escaping every "<" keeps a string in the data from closing the script element around it.
                "DATA",
                JsonWriter.line(data).replace("<", "\\u003c"),
                "CHARTS",
                chartLibrary,
                "SCRIPTS",
                scripts.stream()
                        .map(name -> WebAssets.text(HtmlReport.class, name))
                        .collect(Collectors.joining("\n")));
        return PLACEHOLDER
                .matcher(WebAssets.text(HtmlReport.class, "report.html"))
                .replaceAll(placeholder -> Matcher.quoteReplacement(requireNonNull(parts.get(placeholder.group(1)))));
    }

    /** Returns one study in the form that {@code report.js} reads. */
    private static Map<String, Object> sectionData(ReportSection section) {
        StudyResult studyResult = section.studyResult();
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("title", section.title());
        data.put("command", section.command());
        data.put("scenario", section.scenario());
        data.put("seeds", studyResult.seeds());
        data.put("axes", List.copyOf(studyResult.results().get(0).settings().keySet()));
        data.put("metrics", TableReport.metricNames(studyResult.results()));
        data.put("charts", MetricSelection.forCharts(studyResult));
        data.put("failures", studyResult.failures());
        data.put(
                "claims",
                studyResult.claims().stream()
                        .map(finding -> List.of(
                                finding.claim().says(),
                                finding.claim().metric(),
                                ClaimsReport.paper(finding.claim()),
                                ClaimsReport.ours(finding),
                                finding.verdict()))
                        .toList());
        data.put(
                "points",
                IntStream.range(0, studyResult.results().size())
                        .mapToObj(point -> pointData(
                                studyResult.results().get(point),
                                Optional.ofNullable(section.details().get(point)),
                                studyResult.predictionOf(point, 0)))
                        .toList());
        return data;
    }

    private static Map<String, Object> pointData(
            SweepPointResult point, Optional<RunDetails> details, Optional<RunSummary> prediction) {
        Map<String, Object> data = new LinkedHashMap<>();
        data.put(
                "labels",
                point.settings().keySet().stream()
                        .map(key -> MetricFormat.setting(key, point))
                        .toList());
        data.put("estimates", point.estimates());
        details.ifPresent(runDetails -> {
            RunSummary first = point.runs().get(0);
            Map<String, Object> run = runDetails.data();
            run.put("seed", String.valueOf(first.seed()));
            run.put("digest", first.digest());
            run.put("metrics", first.metrics().asMap());
            run.put("wire", first.wire().asMap());
            run.put(
                    "failover",
                    first.failovers().stream().map(JsonReport::failover).toList());
            prediction.ifPresent(virtual -> run.put(
                    "prediction",
                    Map.of(
                            "rows",
                            PredictionReport.rows(first.metrics(), virtual.metrics()),
                            "headlines",
                            PredictionReport.HEADLINES)));
            data.put("run", run);
        });
        return data;
    }
}
