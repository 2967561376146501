package dev.matinee.cli;

import dev.matinee.harness.report.MetricsReport;
import dev.matinee.harness.trace.TraceInspection;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code matinee inspect}: reads a trace without replaying it, and prints how it was parsed and what it contains. */
@Command(
        name = "inspect",
        description = "Show how a trace is read, and what is in it.",
        footerHeading = "%nExample:%n",
        footer = "  matinee inspect access.log.gz")
final class InspectCommand implements Callable<Integer> {
    @Mixin
    private TraceArguments trace = new TraceArguments();

    @Mixin
    private ScenarioOptions scenarioOptions = new ScenarioOptions();

    @Override
    public Integer call() {
        TraceInspection inspection =
                scenarioOptions.inspect(TraceArguments.withOptionalSizes(scenarioOptions.adjust(trace.scenario())));
        scenarioOptions.print(scenarioOptions.json() ? MetricsReport.json(inspection) : MetricsReport.text(inspection));
        return 0;
    }
}
