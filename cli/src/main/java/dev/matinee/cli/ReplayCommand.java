package dev.matinee.cli;

import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.harness.scenario.ScenarioSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code matinee replay}: replays a trace without a scenario file. It builds a scenario from its arguments, with a
 * sweep over the policies and capacities, and runs that as {@code matinee run} would.
 */
@Command(
        name = "replay",
        description = "Replay a trace through one proxy, or several with --set servers.count=5.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  matinee replay access.log.gz",
            "  matinee replay access.log.gz --policy lru,two-phase --capacity 10GB,100GB"
        })
final class ReplayCommand implements Callable<Integer> {
    private static final String POLICY = "store.policy";
    private static final String CAPACITY = "servers.capacity";

    /** The usual baseline, two policies that resist scans, and one that favours small objects. */
    private static final String DEFAULT_POLICIES = "lru,s3-fifo,w-tinylfu,gdsf";

    private static final List<String> DEFAULT_SHARES = List.of("1%", "10%", "50%");

    @Option(
            names = "--policy",
            split = ",",
            paramLabel = "NAME",
            completionCandidates = PolicyNames.class,
            description = "Any of ${COMPLETION-CANDIDATES} (default: " + DEFAULT_POLICIES + ").")
    private List<String> policies = new ArrayList<>();

    @Option(
            names = "--capacity",
            split = ",",
            paramLabel = "SIZE",
            description = "Of each proxy, as in 1.5GB, 1000objects, or 10%% of the trace's distinct bytes "
                    + "(default: 1%%,10%%,50%%).")
    private List<String> capacities = new ArrayList<>();

    @Mixin
    private TraceArguments trace = new TraceArguments();

    @Mixin
    private ScenarioRunner runner = new ScenarioRunner();

    @Override
    public Integer call() throws IOException {
        ScenarioSource source = runner.adjust(trace.scenario());
        if (!policies.isEmpty() || !source.isGiven(POLICY)) {
            source = source.sweep(
                    "--policy", POLICY, policies.isEmpty() ? List.of(DEFAULT_POLICIES.split(",")) : policies);
        }
        if (!capacities.isEmpty() || !source.isGiven(CAPACITY)) {
            source = withCapacities(source);
        }
        return runner.run(trace.name(), source);
    }

    private ScenarioSource withCapacities(ScenarioSource base) {
        CapacityList list = new CapacityList(capacities.isEmpty() ? DEFAULT_SHARES : capacities);
        ScenarioSource source = list.applyTo(base, trace);
        List<String> amounts = list.resolve(() -> runner.options().inspect(source));
        if (capacities.isEmpty()) {
            runner.options()
                    .note("the capacities are " + String.join(", ", DEFAULT_SHARES)
                            + " of the trace's distinct bytes. --capacity gives others, and "
                            + "'matinee size' the whole curve");
        }
        return source.sweep("--capacity", CAPACITY, amounts);
    }

    /** Supplies the names of the registered store policies to the help text. */
    static final class PolicyNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return StorePolicyRegistry.names().iterator();
        }
    }
}
