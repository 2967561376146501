package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.replay.ReplayEngine;
import dev.matinee.harness.report.JsonReport;
import dev.matinee.harness.report.MessageLog;
import dev.matinee.harness.report.ReportFolder;
import dev.matinee.harness.report.ReportSection;
import dev.matinee.harness.report.RunDetails;
import dev.matinee.harness.report.TableReport;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.serve.ServeScenarios;
import dev.matinee.harness.study.Study;
import dev.matinee.harness.study.StudyResult;
import dev.matinee.harness.study.StudyRunner;
import dev.matinee.harness.study.SweepPointResult;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The mixin that does the work of {@code run} and {@code replay}. It runs a scenario at every point of its sweep and
 * for every seed, prints the results, and writes the report and the message log if they were asked for.
 */
final class ScenarioRunner {
    /**
     * Only this many points of a sweep get their details recorded. With more, the report would be too large to open.
     */
    private static final int MAX_DETAILED_POINTS = 64;

    private static final int MAX_ANIMATED_POINTS = 4;

    @Mixin
    private ScenarioOptions options = new ScenarioOptions();

    @Mixin
    private StudyOptions studyOptions = new StudyOptions();

    @Option(names = "--out", paramLabel = "DIR", description = "Write a report with charts, and CSV tables, there.")
    private @Nullable Path out;

    @Option(names = "--log", paramLabel = "FILE", description = "Write every message of a single run as JSON Lines.")
    private @Nullable Path log;

    @Mixin
    private LiveOptions live = new LiveOptions();

    ScenarioOptions options() {
        return options;
    }

    /** Returns the scenario with the keys that the options set. */
    ScenarioSource adjust(ScenarioSource source) {
        return studyOptions.adjust(live.adjust(options.adjust(source)));
    }

    /**
     * Checks every point of the sweep, then runs them all, and returns the exit status.
     *
     * @param name what the report calls the scenario
     */
    int run(String name, ScenarioSource source) throws IOException {
        Consumer<String> notes = options.notes();
        Optional<ReportFolder> folder = Optional.ofNullable(out).map(ReportFolder::new);
        SortedMap<Integer, RunDetails> details = new ConcurrentSkipListMap<>();
        Study study =
                new Study(live.isServed() ? ServeScenarios.adapt(source, notes) : source, options.traces(), notes);
        List<SweepPointResult> predictions = live.isServed() ? predict(study) : List.of();
        StudyResult studyResult;
        try (Writer messages = openLog(study);
                ProgressReporter progress = new ProgressReporter("running", options.err())) {
            StudyRunner.ListenerFactory listenerFactory = (point, scenario) -> {
                List<RunListener> listeners = new ArrayList<>();
                if (folder.isPresent() && point < MAX_DETAILED_POINTS) {
                    listeners.addAll(details.computeIfAbsent(
                                    point,
                                    absent -> new RunDetails(
                                            scenario, study.tracedRequests(), point < MAX_ANIMATED_POINTS))
                            .listeners());
                }
                if (log != null) {
                    listeners.add(new MessageLog(scenario, messages));
                }
                return listeners;
            };
            StudyRunner runner = new StudyRunner(
                    live.runtimes(notes),
                    !live.isLive(),
                    live.isLive() ? 1 : studyOptions.threads(),
                    Optional.of(listenerFactory).filter(unused -> out != null || log != null));
            studyResult = new StudyResult(
                    study, studyOptions.run(study, runner, progress, notes).results(), predictions);
        }
        options.print(options.json() ? JsonReport.render(studyResult) : TableReport.render(studyResult));
        folder.ifPresent(it -> options.note(
                "wrote " + it.write(new ReportSection(name, options.commandLine(), studyResult, details))));
        studyResult.failures().forEach(options::note);
        return studyResult.failures().isEmpty() ? 0 : Matinee.FAILED_CHECK;
    }

    /** Checks that real proxies can follow every point of the study, and returns its results in virtual time. */
    private List<SweepPointResult> predict(Study study) {
        if (studyOptions.hasPrecisionGoal()) {
            throw new BadInputException(
                    "--serve takes a fixed number of seeds. Give --repeat in place of --precision.");
        }
        IntStream.range(0, study.points().size()).forEach(point -> ServeScenarios.check(study.scenario(point, 0)));
        try (ProgressReporter progress = new ProgressReporter("predicting", options.err())) {
            return new StudyRunner(studyOptions.threads()).run(study, progress);
        }
    }

    /** Opens the file of {@code --log}, or returns a writer that discards everything if there is none. */
    private Writer openLog(Study study) {
        if (log == null) {
            return Writer.nullWriter();
        }
        if (study.points().size() > 1 || studyOptions.repeats(study)) {
            throw new BadInputException(
                    "--log is for a single run. Fix the swept keys with --set, and the seed with --repeat 1.");
        }
        if (ReplayEngine.needsFuture(study.scenario(0, 0))) {
            options.note("this policy is replayed with no messages, so the file of --log will be empty");
        }
        return OutputFile.open("--log", log, "{\"format\"");
    }
}
