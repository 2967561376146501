package dev.matinee.cli;

import com.typesafe.config.ConfigUtil;
import dev.matinee.core.policy.StorePolicies;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.scenario.ScenarioSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code matinee replay}: a short way to write a scenario for a trace, once for each policy and capacity. */
@Command(
        name = "replay",
        description = "Replay a trace through one proxy, or several with --set servers.count=5.",
        footerHeading = "%nExample:%n",
        footer = "  matinee replay requests.csv --policy lru,two-phase --capacity 1GB,10GB --size 10MB")
final class ReplayCommand implements Callable<Integer> {
    private static final String POLICY = "store.policy";
    private static final String CAPACITY = "servers.capacity";

    @Parameters(paramLabel = "TRACE", description = "A CSV file of time, video, and perhaps size and client.")
    private String trace = "";

    @Option(
            names = "--policy",
            required = true,
            split = ",",
            paramLabel = "NAME",
            completionCandidates = PolicyNames.class,
            description = "Any of ${COMPLETION-CANDIDATES}.")
    private List<String> policies = new ArrayList<>();

    @Option(
            names = "--capacity",
            required = true,
            split = ",",
            paramLabel = "SIZE",
            description = "Of each proxy, as in 1.5GB or 512MiB.")
    private List<String> capacities = new ArrayList<>();

    @Option(names = "--size", paramLabel = "SIZE", description = "One size for all videos.")
    private @Nullable String size;

    @Option(names = "--format", paramLabel = "FORMAT", description = "auto or csv.")
    private @Nullable String format;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME=COLUMN",
            description = "Where time, video, size and client are: a header name, or a number from 1.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Mixin
    private Player player = new Player();

    @Override
    public Integer call() throws IOException {
        ScenarioSource base = player.adjust(traceScenario());
        Settings shared = base.resolve();
        for (Setting swept : List.of(shared.get(POLICY), shared.get(CAPACITY))) {
            if (!swept.isDefault()) {
                throw swept.invalid("replay takes this from --policy and --capacity");
            }
        }
        return player.play(trace, base.sweep("--policy", POLICY, policies).sweep("--capacity", CAPACITY, capacities));
    }

    private ScenarioSource traceScenario() {
        // The word "none" would mean no trace.
        String file = trace.equals("none") ? "./none" : trace;
        ScenarioSource source = ScenarioSource.defaults().with("--trace", "workload.trace", file);
        if (size != null) {
            source = source.with("--size", "workload.size", size);
        }
        if (format != null) {
            source = source.with("--format", "workload.format", format);
        }
        for (Map.Entry<String, String> column : columns.entrySet()) {
            String key =
                    ConfigUtil.joinPath("workload", "columns", column.getKey().strip());
            source = source.with("--columns", key, column.getValue().strip());
        }
        return source;
    }

    /** The registry's names, for the help. */
    static final class PolicyNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return StorePolicies.names().iterator();
        }
    }
}
