package dev.matinee.harness.transfer;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.flow.FlowScheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides how connections move, so that none passes on a byte before that byte has reached its sender.
 *
 * <p>A connection whose sender has bytes ready is a flow of its own, for as far as those bytes reach. Once it has
 * caught up with the fetch that it reads, it joins the {@link FlowGroup} of that fetch's pull. The slowest link of any
 * member then limits them all, as back-pressure does in a real proxy.
 */
final class FlowPlanner {
    private final FlowScheduler flows;
    private final Consumer<Connection> onProgress;

    /** The consumer hears of each connection that has started to move for the first time, or can move no further. */
    FlowPlanner(FlowScheduler flows, Consumer<Connection> onProgress) {
        this.flows = flows;
        this.onProgress = onProgress;
    }

    /** Plans a connection afresh, together with those that it moves with, after anything about it has changed. */
    void replan(Connection changed) {
        Connection first = changed;
        boolean followsPull = true;
        while (followsPull) {
            Connection pull = first.reads == null ? null : first.reads.pull;
            followsPull = pull != null && pull.group != null && (pull.group == first.group || first.hasCaughtUp());
            if (!followsPull || requireNonNull(pull).group != first.group) {
                stand(first);
            }
            first = followsPull ? requireNonNull(pull) : first;
        }
        List<Connection> noteworthy = new ArrayList<>(2);
        plan(first, null, noteworthy);
        noteworthy.forEach(onProgress);
    }

    private static void stand(Connection connection) {
        if (connection.group != null) {
            connection.group.dissolve();
        }
    }

    /**
     * Plans a connection that stands still, and then those that read from it.
     *
     * @param pullGroup the group of the pull that it reads, if that group is being formed
     */
    private void plan(Connection connection, @Nullable FlowGroup pullGroup, List<Connection> noteworthy) {
        FlowGroup own = null;
        if (!connection.ended && !connection.blocked) {
            own = place(connection, pullGroup);
            if (isOver(connection) || (connection.group != null && !connection.begun)) {
                noteworthy.add(connection);
            }
        }
        if (connection.fills != null) {
            for (Connection reader : connection.fills.readers) {
                if (reader.group == null || (connection.group != null && reader.hasCaughtUp())) {
                    stand(reader);
                    plan(reader, connection.group, noteworthy);
                }
            }
        }
        if (own != null) {
            own.start(() -> replan(connection));
        }
    }

    /** Puts the connection into a group if it can move. Returns that group if it is a new one, and otherwise null. */
    private @Nullable FlowGroup place(Connection connection, @Nullable FlowGroup pullGroup) {
        long readyBytes = connection.bytesReady();
        if (pullGroup != null && connection.hasCaughtUp() && !connection.isComplete()) {
            if (readyBytes >= 0) {
                pullGroup.add(connection);
            } else {
                pullGroup.limitTo(-readyBytes);
            }
        } else if (readyBytes > 0) {
            FlowGroup own = new FlowGroup(flows);
            own.add(connection);
            own.limitTo(readyBytes);
            return own;
        }
        return null;
    }

    /** Returns whether a connection has carried all its bytes, or all that a closed fetch will ever have for it. */
    static boolean isOver(Connection connection) {
        return connection.group == null
                && (connection.isComplete()
                        || (connection.reads != null && connection.reads.closed && connection.bytesReady() <= 0));
    }
}
