package dev.matinee.harness.transfer;

import dev.matinee.harness.flow.FlowScheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides how connections move, so that none passes on a byte before that byte has reached its sender.
 *
 * <p>A connection whose sender has bytes ready is a flow of its own, for as far as those bytes reach. Once it has
 * caught up with the fetch that it reads, it joins the {@link FlowGroup} of that fetch's pull. A reader whose own
 * links would slow that group down leaves it again, so that it holds up neither the fetch nor the other readers.
 */
final class FlowPlanner {
    private final FlowScheduler flows;
    private final Consumer<VideoConnection> onProgress;

    /** The consumer hears of each connection that has started to move for the first time, or can move no further. */
    FlowPlanner(FlowScheduler flows, Consumer<VideoConnection> onProgress) {
        this.flows = flows;
        this.onProgress = onProgress;
    }

    /** Plans a connection afresh, together with those that it moves with, after anything about it has changed. */
    void replan(VideoConnection changed) {
        if (!tryToJoinMovingGroup(changed)) {
            replanWithGroup(changed);
        }
    }

    /** A crowd can join one fetch, so a client that has caught up is added without planning all the others again. */
    private boolean tryToJoinMovingGroup(VideoConnection client) {
        FlowGroup pullGroup = client.reads == null || client.reads.pull == null ? null : client.reads.pull.group;
        boolean isFree = client.fills == null && !client.ended && !client.blocked && !client.fallsBehind;
        if (pullGroup == null
                || pullGroup == client.group
                || !isFree
                || !client.hasCaughtUp()
                || client.bytesReady() < 0) {
            return false;
        }
        stand(client);
        pullGroup.addBranch(client);
        onProgress.accept(client);
        return true;
    }

    private void replanWithGroup(VideoConnection changed) {
        List<VideoConnection> noteworthy = new ArrayList<>(2);
        plan(standWithPulls(changed), null, noteworthy);
        noteworthy.forEach(onProgress);
    }

    /** Stops a connection and the chain of pulls that set its pace, and returns the one at the start of that chain. */
    private static VideoConnection standWithPulls(VideoConnection connection) {
        VideoConnection pull = connection.reads == null ? null : connection.reads.pull;
        VideoConnection first = connection;
        if (pull != null && pull.group != null && (pull.group == connection.group || connection.hasCaughtUp())) {
            first = standWithPulls(pull);
        }
        stand(connection);
        return first;
    }

    private static void stand(VideoConnection connection) {
        if (connection.group != null) {
            connection.group.dissolve();
        }
    }

    /**
     * Plans a connection that stands still, and then those that read from it.
     *
     * @param pullGroup the group of the pull that it reads, if that group is being formed
     * @param noteworthy collects the connections for {@link #onProgress}, which may be called only once all are planned
     */
    private void plan(VideoConnection connection, @Nullable FlowGroup pullGroup, List<VideoConnection> noteworthy) {
        FlowGroup own = null;
        if (!connection.ended && !connection.blocked) {
            own = place(connection, pullGroup);
            if (isOver(connection) || (connection.group != null && !connection.begun)) {
                noteworthy.add(connection);
            }
        }
        if (connection.fills != null) {
            for (VideoConnection reader : connection.fills.readers) {
                if (reader.group == null || (connection.group != null && reader.hasCaughtUp())) {
                    stand(reader);
                    plan(reader, connection.group, noteworthy);
                }
            }
        }
        if (own != null) {
            own.start();
        }
    }

    /** Puts the connection into a group if it can move. Returns that group if it is a new one, and otherwise null. */
    private @Nullable FlowGroup place(VideoConnection connection, @Nullable FlowGroup pullGroup) {
        long readyBytes = connection.bytesReady();
        if (pullGroup != null && connection.fallsBehind && connection.bytesToFallBehind() > 0) {
            pullGroup.limitTo(connection.bytesToFallBehind());
            return null;
        }
        connection.fallsBehind = false;
        if (pullGroup != null && connection.hasCaughtUp() && !connection.isComplete()) {
            if (readyBytes >= 0) {
                pullGroup.addBranch(connection);
            } else {
                pullGroup.limitTo(-readyBytes);
            }
        } else if (readyBytes > 0) {
            FlowGroup own = new FlowGroup(flows, connection, this::replan);
            own.limitTo(readyBytes);
            return own;
        }
        return null;
    }

    /** Returns whether a connection has carried all its bytes, or all that a closed fetch will ever have for it. */
    static boolean isOver(VideoConnection connection) {
        return connection.group == null
                && (connection.isComplete()
                        || (connection.reads != null && connection.reads.closed && connection.bytesReady() <= 0));
    }
}
