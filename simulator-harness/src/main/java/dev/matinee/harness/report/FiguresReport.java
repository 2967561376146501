package dev.matinee.harness.report;

import dev.matinee.core.measure.Metrics;
import dev.matinee.node.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;

/** A few named figures, for people or for scripts. */
public final class FiguresReport {
    private FiguresReport() {}

    public static String json(Metrics figures) {
        return Json.document(new LinkedHashMap<>(figures.asMap()));
    }

    public static String text(Metrics figures) {
        List<List<String>> rows = new ArrayList<>();
        figures.asMap().forEach((name, value) -> rows.add(List.of(name, Figures.format(name, value))));
        return TableReport.aligned(rows);
    }
}
