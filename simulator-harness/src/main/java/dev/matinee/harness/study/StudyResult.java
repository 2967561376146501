package dev.matinee.harness.study;

import dev.matinee.harness.engine.RunSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A study and the results of all its runs.
 *
 * @param results one for each point, in the order of {@link Study#points()}
 * @param predictions if those results are of real proxies, the same runs in virtual time, and otherwise empty
 */
public record StudyResult(Study study, List<SweepPointResult> results, List<SweepPointResult> predictions) {
    /** Creates the result of a study that was run in one way only. */
    public StudyResult(Study study, List<SweepPointResult> results) {
        this(study, results, List.of());
    }

    /** Returns the virtual run that stands beside a real one, if there is one. Both arguments count from 0. */
    public Optional<RunSummary> predictionOf(int point, int repetition) {
        return predictions.isEmpty()
                ? Optional.empty()
                : Optional.of(predictions.get(point).runs().get(repetition));
    }

    /** Returns how many seeds each point was run with. */
    public int seeds() {
        return results.get(0).runs().size();
    }

    /** Judges each of the study's claims against the results. */
    public List<PaperClaim.Finding> claims() {
        return study.claims().stream().map(claim -> claim.judge(results)).toList();
    }

    /** Returns the failed expectations and broken invariants, each labelled with the point and seed of its run. */
    public List<String> failures() {
        List<String> failures = new ArrayList<>();
        for (SweepPointResult point : results) {
            for (RunSummary run : point.runs()) {
                String runLabel = (point.settings().isEmpty() ? "" : " with " + point.settings())
                        + (seeds() == 1 ? "" : " for seed " + run.seed());
                run.failures().forEach(failure -> failures.add(failure + runLabel));
            }
        }
        return failures;
    }
}
