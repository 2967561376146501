package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.chaos.ChaosRunner;
import dev.matinee.harness.report.ChaosReport;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.scenario.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code matinee chaos}: runs a scenario's protocol under random faults, once for each seed in a range. For each seed
 * that fails, it prints a command that repeats the failure and, where there is one, saves a scenario that reproduces
 * it.
 */
@Command(
        name = "chaos",
        description = "Run a scenario's protocol under random faults, once for each seed, and check its invariants.",
        footerHeading = "%nExample:%n",
        footer = "  matinee chaos conf/interval.conf --seeds 1..1000")
final class ChaosCommand implements Callable<Integer> {
    private static final String UNPLANNED_ONLY = "--unplanned-only";
    private static final Pattern SEEDS = Pattern.compile("(\\d{1,18})(?:\\.\\.(\\d{1,18}))?");

    @Parameters(paramLabel = "SCENARIO", description = "It gives the protocol and its policies.")
    private Path scenario = Path.of("");

    @Option(names = "--seeds", required = true, paramLabel = "A..B", description = "A range of seeds, or one.")
    private String seeds = "";

    @Option(names = "--out", paramLabel = "DIR", description = "Where failing scenarios go (default: chaos-failures).")
    private Path folder = Path.of("chaos-failures");

    @Option(
            names = UNPLANNED_ONLY,
            description = "Leave out drains, balancing, warm restarts, stragglers and aimed faults.")
    private boolean unplannedOnly;

    @Mixin
    private ScenarioOptions options = new ScenarioOptions();

    @Override
    public Integer call() {
        Matcher range = SEEDS.matcher(seeds);
        // Text that does not match becomes an empty range, and so gets the same error as a reversed one.
        long first = range.matches() ? Long.parseLong(range.group(1)) : 0;
        long last = range.matches() ? Long.parseLong(Objects.requireNonNullElse(range.group(2), range.group(1))) : -1;
        if (last < first) {
            throw new BadInputException("--seeds: expected a range such as 1..1000, but found '" + seeds + "'");
        }
        ScenarioSource source = options.adjust(ScenarioSource.file(scenario));
        if (Sweep.points(source).size() > 1) {
            options.note("chaos leaves the sweep out; choose among its values with --set");
        }
        ChaosRunner.Report report;
        try (ProgressReporter progress = new ProgressReporter("chaos", options.err())) {
            ChaosRunner runner = new ChaosRunner(source);
            report = (unplannedOnly ? runner.withoutPlannedChanges() : runner).run(first, last, progress);
        }
        List<Map<String, Object>> failures =
                report.failures().stream().map(this::describe).toList();
        options.print(options.json() ? ChaosReport.json(report, failures) : ChaosReport.text(report, failures));
        return failures.isEmpty() ? 0 : Matinee.FAILED_CHECK;
    }

    /** Saves the failure's scenario, if it has one, and returns the fields that the report shows for the failure. */
    private Map<String, Object> describe(ChaosRunner.Failure failure) {
        Map<String, Object> described = new LinkedHashMap<>();
        described.put("seed", failure.seed());
        described.put("cause", failure.cause());
        List<String> words = new ArrayList<>(List.of("chaos", scenario.toString()));
        options.assignments().forEach(assignment -> words.addAll(List.of("--set", assignment)));
        words.addAll(List.of("--seeds", failure.seed() + ".." + failure.seed()));
        if (unplannedOnly) {
            words.add(UNPLANNED_ONLY);
        }
        described.put("command", ShellQuoting.command(words));
        failure.scenario()
                .ifPresent(text ->
                        described.put("scenario", save(failure.seed(), text).toString()));
        return described;
    }

    private Path save(long seed, String text) {
        String name = String.valueOf(scenario.getFileName()).replaceFirst("\\.conf$", "") + "-" + seed + ".conf";
        try {
            return Files.writeString(Files.createDirectories(folder).resolve(name), text);
        } catch (IOException e) {
            throw new RunFailedException(
                    "seed " + seed + " failed, and its scenario could not be saved in " + folder, e);
        }
    }
}
