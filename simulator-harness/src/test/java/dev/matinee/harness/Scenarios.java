package dev.matinee.harness;

import dev.matinee.harness.engine.Result;
import dev.matinee.harness.engine.Run;
import dev.matinee.harness.engine.Simulation;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.Traces;
import java.nio.file.Path;

/** Reads and plays scenarios for tests. */
public final class Scenarios {
    private Scenarios() {}

    /** A scenario from {@code conf/}, with {@code KEY=VALUE} changes. */
    public static Scenario shipped(String name, String... changes) {
        return read(ScenarioSource.file(Path.of(System.getProperty("matinee.root"), "conf", name + ".conf")), changes);
    }

    public static Scenario of(String... changes) {
        return read(ScenarioSource.defaults(), changes);
    }

    public static Scenario read(ScenarioSource source, String... changes) {
        ScenarioSource changed = source;
        for (String change : changes) {
            changed = changed.set(change);
        }
        return Scenario.read(changed.resolve(), new Traces(note -> {}), note -> {});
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
