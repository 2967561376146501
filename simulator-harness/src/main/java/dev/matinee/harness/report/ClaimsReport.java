package dev.matinee.harness.report;

import dev.matinee.harness.study.Claim;
import java.util.List;
import java.util.Locale;

/** What papers say beside what we measure. */
public final class ClaimsReport {
    private ClaimsReport() {}

    public static String render(List<Claim.Finding> findings) {
        StringBuilder text = new StringBuilder();
        for (Claim.Finding finding : findings) {
            Claim claim = finding.claim();
            text.append(String.format(Locale.ROOT, "  %-15s %s\n", finding.verdict(), claim.says()));
            text.append(String.format(
                    Locale.ROOT, "  %-15s %s: paper %s, ours %s\n", "", claim.metric(), paper(claim), ours(finding)));
        }
        return text.toString();
    }

    static String paper(Claim claim) {
        return claim.paper().isPresent()
                ? unit(claim) + Figures.brief(claim.paper().getAsDouble())
                : claim.direction() > 0 ? "more" : "less";
    }

    static String ours(Claim.Finding finding) {
        return unit(finding.claim())
                + Figures.brief(finding.ours().mean())
                + (finding.seeds() == 1
                        ? " (one seed)"
                        : " ± " + Figures.brief(finding.ours().ci95()));
    }

    private static String unit(Claim claim) {
        return claim.rivals().isEmpty() ? "" : "×";
    }
}
