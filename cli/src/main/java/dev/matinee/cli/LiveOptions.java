package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.SimulatedRuntime;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.live.LiveRuntimes;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.serve.ServeRuntime;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options that choose where a scenario runs: in virtual time (the default), on JVMs that the run starts for itself,
 * or attached to a cluster that is already up. A live run is either in lockstep or paced at a given speed. With
 * {@code --serve}, the servers are real HTTP proxies.
 */
final class LiveOptions {
    private static final String JVMS = "cluster.jvms";
    private static final String SPEED = "cluster.speed";
    private static final String DEFAULT_LIVE_JVMS = "3";

    @Option(names = "--live", description = "Run the servers as actors on real JVMs.")
    private boolean live;

    @Option(names = "--serve", description = "Run against real HTTP proxies, and compare with virtual time.")
    private boolean serve;

    @Option(names = "--jvms", paramLabel = "N", description = "How many JVMs the servers share (3 when live).")
    private @Nullable String jvms;

    @Option(names = "--lockstep", description = "Let each request settle before the next (the default when live).")
    private boolean lockstep;

    @Option(names = "--speed", paramLabel = "X", description = "Run freely, with media time X times as fast as life.")
    private @Nullable String speed;

    @Option(names = "--watch", description = "Have each JVM serve a page on which to watch the cluster.")
    private boolean watch;

    @Mixin
    private AttachOptions cluster = new AttachOptions();

    /** Checks that the options go together, and returns the scenario with the keys that they set. */
    ScenarioSource adjust(ScenarioSource source) {
        requireOneKindOfRun();
        require(!lockstep || speed == null, "give --lockstep or --speed, not both");
        require(jvms == null || !cluster.isAttached(), "--jvms is for JVMs that the run starts itself");
        ScenarioSource adjusted = watch ? source.with("--watch", "cluster.pages", "true") : source;
        if (lockstep || speed != null) {
            adjusted = adjusted.with("--speed", SPEED, Objects.requireNonNullElse(speed, "lockstep"));
        }
        return withJvms(adjusted);
    }

    private void requireOneKindOfRun() {
        boolean hasOptionOfCluster = lockstep || watch || cluster.isAttached();
        require(
                !serve || !(live || hasOptionOfCluster),
                "--serve starts its own proxies, so it takes no --live, --lockstep, --watch, --attach or --nodes");
        require(
                live || serve || !(hasOptionOfCluster || speed != null),
                "--lockstep, --speed, --watch, --attach and --nodes need --live");
    }

    /**
     * Sets the number of JVMs. An attached run uses all the nodes. Otherwise {@code --jvms} overrides the scenario, and
     * a live run has a default if neither gives a number.
     */
    private ScenarioSource withJvms(ScenarioSource source) {
        ScenarioSource grouped = jvms == null ? source : source.with("--jvms", JVMS, jvms);
        if (cluster.isAttached()) {
            return source.with(
                    "--nodes", JVMS, String.valueOf(cluster.addresses().size()));
        }
        return live && grouped.resolve().get(JVMS).is("none")
                ? source.with("--live", JVMS, DEFAULT_LIVE_JVMS)
                : grouped;
    }

    /** Returns the factory of the chosen runtime, which tells {@code notes} which servers are on which JVM. */
    ClusterRuntime.Factory runtimes(Consumer<String> notes) {
        if (serve) {
            return ServeRuntime.factory(notes);
        }
        if (!live) {
            return (scenario, recorder, clients) -> {
                scenario.script()
                        .jvmAssignment()
                        .describe(scenario.deployment(), JvmAssignment::name)
                        .forEach(notes);
                return SimulatedRuntime.open(scenario, recorder, clients);
            };
        }
        return cluster.isAttached()
                ? LiveRuntimes.attachedTo(cluster.addresses(), cluster.driverEndpoint(), notes)
                : LiveRuntimes.onChildren(notes);
    }

    /** Returns whether the servers are in other JVMs, so that runs take wall time and come one at a time. */
    boolean isLive() {
        return live || serve;
    }

    boolean isServed() {
        return serve;
    }

    private static void require(boolean condition, String errorMessage) {
        if (!condition) {
            throw new BadInputException(errorMessage);
        }
    }
}
