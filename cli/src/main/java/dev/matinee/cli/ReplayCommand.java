package dev.matinee.cli;

import com.typesafe.config.ConfigUtil;
import dev.matinee.core.BadInputException;
import dev.matinee.core.policy.StorePolicies;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.scenario.ScenarioSource;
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
    public Integer call() {
        ScenarioSource base = player.adjust(traceScenario());
        Settings shared = base.resolve();
        for (Setting swept : List.of(shared.get(POLICY), shared.get(CAPACITY))) {
            if (!swept.isDefault()) {
                throw swept.invalid("replay takes this from --policy and --capacity");
            }
        }
        List<ScenarioSource> variants = new ArrayList<>();
        for (String policy : policies) {
            for (String capacity : capacities) {
                variants.add(base.with("--policy", POLICY, policy.strip()).with("--capacity", CAPACITY, capacity));
            }
        }
        if (variants.isEmpty()) {
            throw new BadInputException("--policy and --capacity each need at least one value");
        }
        return player.play(variants, ReplayCommand::swept);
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

    private static Map<String, Object> swept(Settings settings) {
        Map<String, Object> swept = new LinkedHashMap<>();
        swept.put(POLICY, settings.get(POLICY).asText());
        swept.put(CAPACITY, settings.get(CAPACITY).as(Unit.BYTES));
        return swept;
    }

    /** The registry's names, for the help. */
    static final class PolicyNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return StorePolicies.names().iterator();
        }
    }
}
