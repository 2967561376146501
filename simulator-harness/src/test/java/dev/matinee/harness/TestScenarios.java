package dev.matinee.harness;

import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.engine.SimulatedRuntime;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.Workload;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Server;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;

/** Reads and plays scenarios for tests. */
public final class TestScenarios {
    private TestScenarios() {}

    /** A scenario from {@code conf/}, with {@code KEY=VALUE} changes. */
    public static Scenario shipped(String name, String... changes) {
        return read(source(name), changes);
    }

    public static Scenario of(String... changes) {
        return read(ScenarioSource.defaults(), changes);
    }

    public static Scenario read(ScenarioSource source, String... changes) {
        return Scenario.read(source.setAll(List.of(changes)).resolve(), new TraceCache(note -> {}), note -> {});
    }

    /** The scenario with other state machines, as for planting a bug. */
    public static Scenario withServers(Scenario s, Function<Context, Server> servers) {
        Deployment deployment = (Deployment) java.lang.reflect.Proxy.newProxyInstance(
                Deployment.class.getClassLoader(),
                new Class<?>[] {Deployment.class},
                (self, method, args) -> method.getName().equals("create")
                        ? servers.apply((Context) args[0])
                        : method.invoke(s.deployment(), args));
        return with(s, deployment, s.workload());
    }

    /** The scenario with these requests in place of its workload. */
    public static Scenario withArrivals(Scenario s, List<Arrival> arrivals) {
        return with(s, s.deployment(), new Workload() {
            @Override
            public Iterator<Arrival> arrivals() {
                return arrivals.iterator();
            }

            @Override
            public OptionalLong endMicros() {
                return OptionalLong.empty();
            }
        });
    }

    private static Scenario with(Scenario s, Deployment deployment, Workload workload) {
        return new Scenario(
                s.settings(),
                s.streams(),
                deployment,
                s.network(),
                s.originLatencyMicros(),
                s.links(),
                workload,
                s.viewerModel(),
                s.players(),
                s.script(),
                s.detection(),
                s.audit(),
                s.duration(),
                s.expectations());
    }

    public static ScenarioSource source(String name) {
        return ScenarioSource.file(Path.of(System.getProperty("matinee.root"), "conf", name + ".conf"));
    }

    public static RunSummary run(Scenario scenario) {
        return run(scenario, SimulatedRuntime::open);
    }

    public static RunSummary run(Scenario scenario, ClusterRuntime.Factory runtimes) {
        return RunDriver.run(scenario, runtimes, share -> {});
    }

    public static double metric(RunSummary result, String name) {
        return result.metrics().get(name).doubleValue();
    }
}
