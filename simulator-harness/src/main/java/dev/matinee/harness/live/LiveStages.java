package dev.matinee.harness.live;

import dev.matinee.harness.engine.Stage;
import java.util.function.Consumer;

/** The two ways to play a scenario on child JVMs. */
public final class LiveStages {
    public static final int MAX_JVMS = 32;

    private LiveStages() {}

    /** Gives the digest and message counts of a virtual run with no latency. */
    public static Stage.Factory lockstep(int jvms, Consumer<String> notes) {
        return (scenario, recorder, clients) ->
                new Lockstep(LocalCluster.start(jvms, scenario, true, notes), scenario, recorder, clients);
    }

    /** Lets the servers run freely, with media time at the given multiple of wall time. */
    public static Stage.Factory paced(int jvms, double speed, Consumer<String> notes) {
        return (scenario, recorder, clients) ->
                new Paced(LocalCluster.start(jvms, scenario, false, notes), speed, recorder, clients, notes);
    }
}
