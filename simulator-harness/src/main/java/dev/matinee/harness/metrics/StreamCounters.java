package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Counter;
import dev.matinee.harness.workload.ViewerModel;
import java.util.List;

/**
 * The counters of viewers' actions and of broken streams, which every protocol that streams reports. A run with players
 * reports the actions.
 */
public final class StreamCounters {
    public static final Counter INTERRUPTED = new Counter("streams_interrupted");
    public static final Counter RECONNECTED = new Counter("streams_reconnected");
    public static final Counter LEFT = new Counter("viewer_actions.leave");
    public static final Counter PAUSED = new Counter("viewer_actions.pause");
    public static final Counter JUMPED = new Counter("viewer_actions.jump");

    static final List<Counter> ALL = List.of(INTERRUPTED, RECONNECTED, LEFT, PAUSED, JUMPED);

    static final List<Counter> ACTIONS = List.of(LEFT, PAUSED, JUMPED);

    private StreamCounters() {}

    public static Counter of(ViewerModel.ViewerAction action) {
        return switch (action) {
            case LEAVE -> LEFT;
            case PAUSE -> PAUSED;
            case JUMP -> JUMPED;
        };
    }
}
