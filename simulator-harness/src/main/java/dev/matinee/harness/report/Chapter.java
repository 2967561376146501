package dev.matinee.harness.report;

import dev.matinee.core.settings.Setting;
import dev.matinee.harness.detail.Details;
import dev.matinee.harness.scenario.ResolvedText;
import dev.matinee.harness.study.Findings;
import java.util.SortedMap;

/**
 * One study in a report.
 *
 * @param command what repeats it
 * @param details the first run of each point that was watched, by the point's place
 */
public record Chapter(String name, String command, Findings findings, SortedMap<Integer, Details> details) {
    String title() {
        Setting title = findings.study().settings().get("report.title");
        return title.is("auto") ? name : title.asText();
    }

    String scenario() {
        return ResolvedText.of(findings.study().source().with("--repeat", "repeat", findings.seeds()));
    }
}
