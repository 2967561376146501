package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.report.CurveReport;
import dev.matinee.harness.report.ReportFolder;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.sizing.CacheSizer;
import dev.matinee.harness.sizing.HitRatioCurve;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code matinee size}: prints a cache's hit ratios on a trace at many capacities, and finds one for a target. */
@Command(
        name = "size",
        description = "Show how large a cache a trace needs: its hit ratios at every capacity.",
        footerHeading = "%nExample:%n",
        footer = "  matinee size access.log.gz --target 0.8 --out report")
final class SizeCommand implements Callable<Integer> {
    private static final String POLICY = "store.policy";
    private static final int MAX_POINTS = 1000;

    @Option(
            names = "--target",
            paramLabel = "RATIO",
            description = "Find the least capacity with this byte hit ratio, as in 0.8.")
    private @Nullable String target;

    @Option(
            names = "--capacity",
            split = ",",
            paramLabel = "SIZE",
            description = "Show these capacities, as in 1.5GB, 1000objects, or 10%% of the trace's distinct bytes.")
    private List<String> capacities = new ArrayList<>();

    @Option(
            names = "--points",
            paramLabel = "N",
            description =
                    "Show this many capacities, up to the whole trace (default: " + CacheSizer.DEFAULT_POINTS + ").")
    private @Nullable String points;

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            completionCandidates = ReplayCommand.PolicyNames.class,
            description = "One of ${COMPLETION-CANDIDATES} (default: lru).")
    private @Nullable String policy;

    @Option(names = "--exact", description = "Replay all of a long trace where a sample of it would be used.")
    private boolean exact;

    @Option(names = "--out", paramLabel = "DIR", description = "Write a page with a chart, and a CSV table, there.")
    private @Nullable Path out;

    @Mixin
    private TraceArguments trace = new TraceArguments();

    @Mixin
    private ScenarioOptions options = new ScenarioOptions();

    @Override
    public Integer call() {
        if (points != null && !capacities.isEmpty()) {
            throw new BadInputException("--points chooses the capacities, so it does not go with --capacity");
        }
        int pointCount = points == null
                ? CacheSizer.DEFAULT_POINTS
                : Setting.ofOption("--points", points).asInt(1, MAX_POINTS);
        OptionalDouble targetRatio = target == null ? OptionalDouble.empty() : OptionalDouble.of(ratioOf(target));
        Optional<ReportFolder> folder = Optional.ofNullable(out).map(ReportFolder::new);
        CurveReport report = new CurveReport(curve(pointCount, targetRatio));
        options.print(options.json() ? report.json() : report.text());
        folder.ifPresent(it -> options.note("wrote " + it.write(report, trace.name(), options.commandLine())));
        return 0;
    }

    private HitRatioCurve curve(int pointCount, OptionalDouble targetRatio) {
        CapacityList list = new CapacityList(capacities);
        ScenarioSource source = list.applyTo(withPolicy(options.adjust(trace.scenario())), trace);
        List<Long> given = list.resolveToBytes(() -> options.inspect(source));
        try (ProgressReporter progress = new ProgressReporter("sizing", options.err())) {
            CacheSizer sizer =
                    new CacheSizer(source.resolve(), options.traces(), given, exact, options.notes(), progress);
            return sizer.curve(given.isEmpty() ? sizer.spread(pointCount) : given, targetRatio, options.notes());
        }
    }

    private ScenarioSource withPolicy(ScenarioSource source) {
        if (policy != null && policy.contains(",")) {
            throw new BadInputException("--policy: size takes one policy. 'matinee replay' compares several.");
        }
        return policy == null && source.isGiven(POLICY)
                ? source
                : source.with("--policy", POLICY, Objects.requireNonNullElse(policy, "lru"));
    }

    private static double ratioOf(String text) {
        boolean isPercent = text.endsWith("%");
        return Unit.decimal(isPercent ? text.substring(0, text.length() - 1) : text)
                .map(number -> number.movePointLeft(isPercent ? 2 : 0).doubleValue())
                .filter(ratio -> ratio > 0 && ratio <= 1)
                .orElseThrow(() ->
                        Setting.ofOption("--target", text).expected("a ratio above 0 and up to 1, such as 0.8 or 80%"));
    }
}
