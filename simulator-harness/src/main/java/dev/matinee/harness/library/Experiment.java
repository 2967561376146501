package dev.matinee.harness.library;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.chaos.ChaosRunner;
import dev.matinee.harness.cluster.LocalCluster;
import dev.matinee.harness.live.LiveRuntimes;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.study.Study;
import dev.matinee.harness.study.StudyRunner;
import dev.matinee.harness.study.SweepPointResult;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.node.transport.Endpoint;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * A scenario that can be changed and run from Java, as {@code matinee run} and {@code matinee chaos} do from a shell.
 *
 * <p>An experiment is immutable. {@link #set} and {@link #notingTo} return a changed copy, so one experiment can be the
 * base of several.
 *
 * <p>Bad input is reported by a {@link BadInputException} whose message is meant for the user. Syntax errors are
 * reported at once. Unknown keys and invalid values are usually found only when the experiment is run. A run that
 * cannot finish throws a {@link RunFailedException}.
 */
public final class Experiment {
    private final ScenarioSource source;
    private final Consumer<String> notes;

    private Experiment(ScenarioSource source, Consumer<String> notes) {
        this.source = source;
        this.notes = notes;
    }

    /**
     * Reads a scenario from a HOCON file. Relative paths in the file, of includes and traces, start at the file's
     * folder.
     *
     * @throws BadInputException if the file cannot be read, is not valid HOCON, or sets no key
     */
    public static Experiment read(Path scenario) {
        return new Experiment(ScenarioSource.file(scenario), note -> {});
    }

    /**
     * Parses a scenario from HOCON text. Keys that the text does not set keep their defaults.
     *
     * @throws BadInputException if the text is not valid HOCON
     */
    public static Experiment parse(String hocon) {
        return new Experiment(ScenarioSource.text("scenario", hocon), note -> {});
    }

    /**
     * Returns a copy with one key overridden, as by {@code --set KEY=VALUE}. If the scenario sweeps the key, the value
     * replaces that part of the sweep.
     *
     * @param key a scenario key, such as {@code servers.count}
     * @param value converted with {@code toString()}. Text that starts with a bracket, a brace or a double quote is
     *     parsed as HOCON. Any other text is taken literally.
     */
    public Experiment set(String key, Object value) {
        return new Experiment(source.set(key + "=" + value), notes);
    }

    /**
     * Returns a copy that passes its warnings to a <em>warning listener</em>, in place of any earlier one. Without a
     * listener, warnings are discarded.
     *
     * <p>The warnings, or notes, are what the command line prints on standard error: for example, that rows of a trace
     * were skipped. {@link #run} and {@link #runLive} report them, and {@link #chaos} does not. The same warning may
     * come more than once, for example once for each point of a sweep.
     *
     * @param listener must be thread-safe, since several threads may call it
     */
    public Experiment notingTo(Consumer<String> listener) {
        return new Experiment(source, listener);
    }

    /**
     * Runs every point of the sweep with every seed, in virtual time and on all cores, and waits for the runs to end. A
     * failed expectation does not throw: see {@link RunResult#failures()}.
     *
     * @return one result for each run, ordered by sweep point and then by seed
     */
    public List<RunResult> run() {
        return runWith(source, new StudyRunner(Runtime.getRuntime().availableProcessors()));
    }

    /**
     * Does the same as {@link #run}, but one run at a time and on a real cluster of child JVMs, which are started with
     * this JVM's class path. The key {@code cluster.speed} says how fast a run goes.
     *
     * @param jvms how many JVMs the servers are spread over; overrides {@code cluster.jvms}
     */
    public List<RunResult> runLive(int jvms) {
        return runWith(
                source.with("--jvms", "cluster.jvms", jvms),
                new StudyRunner(LiveRuntimes.onChildren(notes), false, 1, Optional.empty()));
    }

    /**
     * Does the same as {@link #runLive}, but on the cluster that {@code matinee cluster up} has started, as
     * {@code --attach} does. Its nodes must run this build, and have your own protocol or store on their class path.
     *
     * @param clusterFolder the cluster's folder, which is {@code .matinee/cluster} in the user's home unless
     *     {@code --dir} named another
     * @throws BadInputException if no cluster is up there
     */
    public List<RunResult> runAttached(Path clusterFolder) {
        List<String> addresses = LocalCluster.addressesIn(clusterFolder);
        return runWith(
                source.with("--attach", "cluster.jvms", addresses.size()),
                new StudyRunner(
                        LiveRuntimes.attachedTo(addresses, Endpoint.loopback(), notes), false, 1, Optional.empty()));
    }

    private List<RunResult> runWith(ScenarioSource scenario, StudyRunner runner) {
        return resultsOf(scenario, runner).stream()
                .flatMap(point -> point.runs().stream()
                        .map(run -> new RunResult(
                                point.settings(),
                                run.seed(),
                                run.digest(),
                                run.metrics().asMap(),
                                run.failures(),
                                run.failovers().stream()
                                        .map(cost -> new Failover(
                                                cost.fault(),
                                                cost.servers(),
                                                cost.costs().asMap()))
                                        .toList())))
                .toList();
    }

    private List<SweepPointResult> resultsOf(ScenarioSource scenario, StudyRunner runner) {
        try {
            return runner.run(new Study(scenario, new TraceCache(notes), notes), progress -> {});
        } catch (BadInputException | RunFailedException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new RunFailedException("the run failed: " + e, e);
        }
    }

    /**
     * Runs the scenario's protocol in virtual time under randomly generated faults, once for each seed from
     * {@code firstSeed} to {@code lastSeed} inclusive.
     *
     * @return the cause of each failure by its seed; empty if every seed passed
     */
    public SortedMap<Long, String> chaos(long firstSeed, long lastSeed) {
        SortedMap<Long, String> causes = new TreeMap<>();
        new ChaosRunner(source)
                .run(firstSeed, lastSeed, progress -> {})
                .failures()
                .forEach(failure -> causes.put(failure.seed(), failure.cause()));
        return causes;
    }
}
