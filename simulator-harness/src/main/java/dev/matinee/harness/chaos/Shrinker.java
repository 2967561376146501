package dev.matinee.harness.chaos;

import dev.matinee.core.BadInputException;
import java.util.List;
import java.util.function.Predicate;

/** Takes away from a failing storm all that it can do without and still fail. */
final class Shrinker {
    private static final List<String> SIMPLIFICATIONS = List.of(
            "network.loss=0",
            "network.jitter=0",
            "network.latency=1ms",
            "cluster.jvms=none",
            "viewers={leave-share=0, pauses-per-hour=0, jumps-per-hour=0}");

    private final Predicate<Storm> fails;
    private Storm storm;

    private Shrinker(Storm storm, Predicate<Storm> fails) {
        this.storm = storm;
        this.fails = fails;
    }

    static Storm shrink(Storm storm, Predicate<Storm> fails) {
        Shrinker shrinker = new Shrinker(storm, fails);
        // A fault and its cure stand together, and mostly must go together.
        shrinker.dropSteps(2);
        SIMPLIFICATIONS.forEach(change -> shrinker.keepIfFailing(shrinker.storm.with(change)));
        for (int seconds = Storm.SECONDS * 3 / 4; seconds > 0; seconds = seconds * 3 / 4) {
            shrinker.keepIfFailing(shrinker.storm.with("duration=" + seconds + "s"));
        }
        shrinker.dropSteps(2);
        shrinker.dropSteps(1);
        return shrinker.storm;
    }

    private void dropSteps(int together) {
        for (int to = storm.steps().size(); to >= together; to -= together) {
            keepIfFailing(storm.withoutSteps(to - together, to));
        }
    }

    private void keepIfFailing(Storm smaller) {
        try {

            storm = fails.test(smaller) ? smaller : storm;
        } catch (BadInputException impossible) {
            // A cure without its fault is no smaller failure, and the storm stays as it is.
            return;
        }
    }
}
