package dev.matinee.harness.report;

import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.study.PaperClaim;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.SweepPointResult;
import dev.matinee.node.status.JsonWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Formats a study's results as the JSON of {@code --json} and {@code results.json}. The output depends only on the
 * results, and has no timestamps or host names, so equal results give equal bytes.
 */
public final class JsonReport {
    private JsonReport() {}

    public static String render(StudyResult studyResult) {
        return JsonWriter.document(fields(studyResult));
    }

    /** Returns one document for several studies, each with its name. */
    public static String render(Map<String, StudyResult> studies) {
        List<Map<String, Object>> all = new ArrayList<>();
        studies.forEach((name, studyResult) -> {
            Map<String, Object> study = new LinkedHashMap<>(Map.of("name", name));
            study.putAll(fields(studyResult));
            all.add(study);
        });
        return JsonWriter.document(Map.of("studies", all));
    }

    private static Map<String, Object> fields(StudyResult studyResult) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("runs", runs(studyResult));
        if (studyResult.seeds() > 1) {
            fields.put(
                    "summaries",
                    studyResult.results().stream().map(JsonReport::summary).toList());
        }
        if (!studyResult.study().claims().isEmpty()) {
            fields.put(
                    "claims",
                    studyResult.claims().stream().map(JsonReport::claim).toList());
        }
        return fields;
    }

    private static List<Map<String, Object>> runs(StudyResult studyResult) {
        List<Map<String, Object>> runs = new ArrayList<>();
        for (int point = 0; point < studyResult.results().size(); point++) {
            SweepPointResult ofPoint = studyResult.results().get(point);
            for (int repetition = 0; repetition < ofPoint.runs().size(); repetition++) {
                RunSummary result = ofPoint.runs().get(repetition);
                Map<String, Object> run = new LinkedHashMap<>();
                run.put("settings", ofPoint.settings());
                run.put("seed", result.seed());
                run.putAll(figures(result));
                studyResult.predictionOf(point, repetition).ifPresent(virtual -> {
                    run.put("virtual", figures(virtual));
                    run.put("difference", grouped(PredictionReport.differences(result.metrics(), virtual.metrics())));
                });
                runs.add(run);
            }
        }
        return runs;
    }

    private static Map<String, Object> figures(RunSummary result) {
        Map<String, Object> run = new LinkedHashMap<>();
        run.put("digest", result.digest());
        run.put("metrics", grouped(result.metrics().asMap()));
        if (!result.wire().asMap().isEmpty()) {
            run.put("wire", result.wire().asMap());
        }
        if (!result.failovers().isEmpty()) {
            run.put(
                    "failover",
                    result.failovers().stream().map(JsonReport::failover).toList());
        }
        return run;
    }

    private static Map<String, Object> summary(SweepPointResult point) {
        Map<String, Object> summary = new LinkedHashMap<>();
        summary.put("settings", point.settings());
        summary.put("seeds", point.runs().size());
        summary.put("metrics", grouped(point.estimates()));
        return summary;
    }

    static Map<String, Object> claim(PaperClaim.Finding finding) {
        PaperClaim claim = finding.claim();
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("says", claim.says());
        fields.put("metric", claim.metric());
        fields.put("is_ratio", !claim.baselines().isEmpty());
        fields.put("paper", claim.paper().isPresent() ? claim.paper().getAsDouble() : ClaimsReport.paper(claim));
        fields.put("ours", finding.ours());
        fields.put("verdict", finding.verdict());
        return fields;
    }

    static Map<String, Object> failover(FailoverSummary failover) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("fault", failover.fault());
        fields.put("servers", failover.servers());
        fields.putAll(failover.costs().asMap());
        return fields;
    }

    /** Nests each metric whose name is {@code group.member} in an object for its group. */
    private static Map<String, Object> grouped(Map<String, ?> metrics) {
        Map<String, Object> top = new LinkedHashMap<>();
        Map<String, Map<String, Object>> groups = new HashMap<>();
        metrics.forEach((name, value) -> {
            String[] parts = name.split("\\.", 2);
            if (parts.length == 1) {
                top.put(name, value);
            } else {
                Map<String, Object> group = groups.computeIfAbsent(parts[0], unused -> new LinkedHashMap<>());
                group.put(parts[1], value);
                top.put(parts[0], group);
            }
        });
        return top;
    }
}
