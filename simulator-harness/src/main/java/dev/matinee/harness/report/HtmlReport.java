package dev.matinee.harness.report;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.detail.Details;
import dev.matinee.harness.engine.Result;
import dev.matinee.harness.study.Findings;
import dev.matinee.harness.study.Series;
import dev.matinee.node.json.Json;
import dev.matinee.node.status.Assets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One page with all that it needs inside. The results go in as JSON, and the page's script shows them only as text. */
final class HtmlReport {
    private static final List<String> SCRIPTS = List.of("parts.js", "sweep.js", "run.js", "report.js");
    private static final Pattern SLOT = Pattern.compile("/\\*(STYLE|DATA|CHARTS|SCRIPTS)\\*/");

    private HtmlReport() {}

    static String render(List<Chapter> chapters) {
        Map<String, String> parts = Map.of(
                "STYLE", Assets.style(),
                // With no angle bracket in it, no name can end the element that holds the data.
                "DATA",
                        Json.line(chapters.stream().map(HtmlReport::chapter).toList())
                                .replace("<", "\\u003c"),
                "CHARTS", Assets.charts(),
                "SCRIPTS",
                        SCRIPTS.stream()
                                .map(name -> Assets.text(HtmlReport.class, name))
                                .collect(Collectors.joining("\n")));
        return SLOT.matcher(Assets.text(HtmlReport.class, "report.html"))
                .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(parts.get(slot.group(1)))));
    }

    private static Map<String, Object> chapter(Chapter chapter) {
        Findings findings = chapter.findings();
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("title", chapter.title());
        data.put("command", chapter.command());
        data.put("scenario", chapter.scenario());
        data.put("seeds", findings.seeds());
        data.put("axes", List.copyOf(findings.results().get(0).settings().keySet()));
        data.put("metrics", TableReport.metricNames(findings.results()));
        data.put("charts", Figures.charted(findings));
        data.put("failures", findings.failures());
        data.put(
                "claims",
                findings.claims().stream()
                        .map(finding -> List.of(
                                finding.claim().says(),
                                finding.claim().metric(),
                                ClaimsReport.paper(finding.claim()),
                                ClaimsReport.ours(finding),
                                finding.verdict()))
                        .toList());
        data.put(
                "points",
                IntStream.range(0, findings.results().size())
                        .mapToObj(point -> point(
                                findings.results().get(point),
                                Optional.ofNullable(chapter.details().get(point))))
                        .toList());
        return data;
    }

    private static Map<String, Object> point(Series series, Optional<Details> details) {
        Map<String, Object> data = new LinkedHashMap<>();
        data.put(
                "labels",
                series.settings().keySet().stream()
                        .map(key -> Figures.setting(key, series))
                        .toList());
        data.put("estimates", series.estimates());
        details.ifPresent(watched -> {
            Result first = series.runs().get(0);
            Map<String, Object> run = watched.data();
            run.put("seed", String.valueOf(first.seed()));
            run.put("digest", first.digest());
            run.put("metrics", first.metrics().asMap());
            run.put("wire", first.wire().asMap());
            run.put(
                    "failover",
                    first.failovers().stream().map(JsonReport::failover).toList());
            data.put("run", run);
        });
        return data;
    }
}
