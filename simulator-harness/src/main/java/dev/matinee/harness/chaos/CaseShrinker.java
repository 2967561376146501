package dev.matinee.harness.chaos;

import dev.matinee.core.BadInputException;
import java.util.List;
import java.util.function.Predicate;

/**
 * Reduces a failing chaos case to a smaller one that still fails, as property-based testing does. It tries to drop
 * steps, simplify settings and shorten the run, one change at a time, and keeps each change with which the case still
 * fails. The search is greedy, so the result need not be minimal, and any failure counts, not only the original one.
 */
final class CaseShrinker {
    private static final List<String> SIMPLIFICATIONS = List.of(
            "network.stragglers.share=0",
            "network.loss=0",
            "network.jitter=0",
            "network.latency=1ms",
            "cluster.jvms=none",
            "viewers={leave-share=0, pauses-per-hour=0, jumps-per-hour=0}");

    private final Predicate<ChaosCase> fails;
    private ChaosCase chaosCase;

    private CaseShrinker(ChaosCase chaosCase, Predicate<ChaosCase> fails) {
        this.chaosCase = chaosCase;
        this.fails = fails;
    }

    static ChaosCase shrink(ChaosCase chaosCase, Predicate<ChaosCase> fails) {
        CaseShrinker shrinker = new CaseShrinker(chaosCase, fails);
        // Each fault is followed in the list by its recovery, and usually neither can be dropped without the other.
        shrinker.dropSteps(2);
        SIMPLIFICATIONS.forEach(override -> shrinker.keepIfFailing(shrinker.chaosCase.with(override)));
        for (int seconds = ChaosCase.DURATION_SECONDS * 3 / 4; seconds > 0; seconds = seconds * 3 / 4) {
            shrinker.keepIfFailing(shrinker.chaosCase.with("duration=" + seconds + "s"));
        }
        shrinker.dropSteps(2);
        shrinker.dropSteps(1);
        return shrinker.chaosCase;
    }

    /** Tries to drop each group of this many consecutive steps, from the last group to the first. */
    private void dropSteps(int groupSize) {
        for (int to = chaosCase.steps().size(); to >= groupSize; to -= groupSize) {
            keepIfFailing(chaosCase.withoutSteps(to - groupSize, to));
        }
    }

    private void keepIfFailing(ChaosCase smaller) {
        try {

            chaosCase = fails.test(smaller) ? smaller : chaosCase;
        } catch (BadInputException invalidCase) {
            // The change made the case invalid, as by leaving a recovery without its fault. Keep the current case.
            return;
        }
    }
}
