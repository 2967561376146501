package dev.matinee.harness;

import dev.matinee.harness.engine.Result;
import dev.matinee.harness.engine.Run;
import dev.matinee.harness.engine.Simulation;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.Traces;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Reads and plays scenarios for tests. */
public final class Scenarios {
    private Scenarios() {}

    /** A scenario from {@code conf/}, with {@code KEY=VALUE} changes. */
    public static Scenario shipped(String name, String... changes) {
        return read(source(name), changes);
    }

    public static Scenario of(String... changes) {
        return read(ScenarioSource.defaults(), changes);
    }

    public static Scenario read(ScenarioSource source, String... changes) {
        return Scenario.read(source.setAll(List.of(changes)).resolve(), new Traces(note -> {}), note -> {});
    }

    /** The scenario with other state machines, as for planting a bug. */
    public static Scenario withServers(Scenario s, Function<Context, Server> servers) {
        Deployment deployment = (Deployment) java.lang.reflect.Proxy.newProxyInstance(
                Deployment.class.getClassLoader(),
                new Class<?>[] {Deployment.class},
                (self, method, args) -> method.getName().equals("create")
                        ? servers.apply((Context) args[0])
                        : method.invoke(s.deployment(), args));
        return new Scenario(
                s.settings(),
                s.streams(),
                deployment,
                s.network(),
                s.originLatencyMicros(),
                s.workload(),
                s.habits(),
                s.script(),
                s.detection(),
                s.audit(),
                s.span(),
                s.expectations());
    }

    public static ScenarioSource source(String name) {
        return ScenarioSource.file(Path.of(System.getProperty("matinee.root"), "conf", name + ".conf"));
    }

    public static Result play(Scenario scenario) {
        return play(scenario, Simulation::new);
    }

    public static Result play(Scenario scenario, Stage.Factory stage) {
        return Run.play(scenario, stage, share -> {});
    }

    public static double metric(Result result, String name) {
        return result.metrics().get(name).doubleValue();
    }
}
