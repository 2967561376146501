package dev.matinee.harness.script;

import dev.matinee.harness.scenario.Scenario;

/**
 * The place where the servers of scripts run: this JVM, JVMs that were started for the purpose, or a standing cluster.
 */
public interface ScriptSite extends AutoCloseable {
    ScriptSite THIS_JVM = (scenario, id) -> new LocalStepRunner(scenario);

    /**
     * Returns the runner of a script's servers. They replace those of the script before.
     *
     * @param id that of an earlier script whose servers may still be there, or else a new one
     */
    StepRunner open(Scenario scenario, String id);

    /** Removes the servers of the latest script, even if another process opened it. */
    default void clear() {}

    @Override
    default void close() {}
}
