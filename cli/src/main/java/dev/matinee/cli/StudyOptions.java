package dev.matinee.cli;

import dev.matinee.core.settings.Setting;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.study.PrecisionGoal;
import dev.matinee.harness.study.Study;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.StudyRunner;
import dev.matinee.harness.study.SweepPointResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options that turn a scenario into a study of many runs: which keys to sweep, how many seeds to use at each point,
 * and how many runs to make at once.
 */
final class StudyOptions {
    /** The most seeds that {@code --precision} tries, unless {@code --repeat} gives another limit. */
    private static final int DEFAULT_MAX_SEEDS = 100;

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed, or start from it.")
    private @Nullable String seed;

    @Option(names = "--sweep", paramLabel = "KEY=A,B", description = "Run with each of these values.")
    private List<String> sweeps = new ArrayList<>();

    @Option(names = "--repeat", paramLabel = "N", description = "Run N seeds, and give means with 95%% intervals.")
    private @Nullable String repeat;

    @Option(
            names = "--precision",
            paramLabel = "[METRIC=]X%",
            description = "Repeat until the interval of hit_ratio, or of METRIC, is this narrow. --repeat is then "
                    + "the limit (default: 100).")
    private @Nullable String precision;

    @Option(names = "--threads", paramLabel = "N", description = "How many runs at once (default: one a core).")
    private @Nullable String threads;

    ScenarioSource adjust(ScenarioSource source) {
        ScenarioSource adjusted = seed == null ? source : source.with("--seed", "seed", seed);
        for (String sweep : sweeps) {
            adjusted = adjusted.sweep(sweep);
        }
        return repeat == null ? adjusted : adjusted.with("--repeat", "repeat", repeat);
    }

    int threads() {
        return threads == null
                ? Runtime.getRuntime().availableProcessors()
                : Setting.ofOption("--threads", threads).asInt(1, 1024);
    }

    boolean hasPrecisionGoal() {
        return precision != null;
    }

    /** Returns whether each point of the study may be run with more than one seed. */
    boolean repeats(Study study) {
        return precision != null || study.repeat() > 1;
    }

    /**
     * Runs the study with its fixed number of seeds or, with {@code --precision}, until the goal or the limit is met.
     */
    StudyResult run(Study study, StudyRunner runner, DoubleConsumer progress, Consumer<String> notes) {
        if (precision == null) {
            return new StudyResult(study, runner.run(study, progress));
        }
        PrecisionGoal goal = goal(precision, study);
        int maxSeeds = repeat == null
                ? DEFAULT_MAX_SEEDS
                : Setting.ofOption("--repeat", repeat).asInt(2, Study.MAX_REPEAT);
        List<SweepPointResult> results = runner.runUntil(study, goal, maxSeeds, progress);
        if (!goal.isReachedBy(results)) {
            notes.accept("the precision was not reached in " + maxSeeds + " seeds; --repeat can allow more");
        }
        return new StudyResult(study, results);
    }

    private static PrecisionGoal goal(String text, Study study) {
        Matcher parts = Pattern.compile("(?:([^=]+)=)?(\\d*\\.?\\d+)%").matcher(text);
        if (!parts.matches()) {
            throw Setting.ofOption("--precision", text).expected("a share such as 1%, or revenue=1%");
        }
        String metric = Objects.requireNonNullElse(parts.group(1), "hit_ratio");
        return new PrecisionGoal(
                study.requireMetric(Setting.ofOption("--precision", metric)), Double.parseDouble(parts.group(2)) / 100);
    }
}
