package dev.matinee.harness.transfer;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.flow.Flow;
import dev.matinee.harness.flow.FlowScheduler;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Connections that move at one rate, as a single flow that branches: a first one, and those that pass its bytes on as
 * they arrive. The flow takes its share of a link once for each member that crosses the link.
 */
final class FlowGroup {
    private final FlowScheduler flows;
    private final List<Connection> members = new ArrayList<>(2);
    private final IntList links = new IntArrayList();
    /** How far the group may move before its members must be looked at again. */
    private long bytes = Long.MAX_VALUE;

    private @Nullable Flow flow;

    FlowGroup(FlowScheduler flows) {
        this.flows = flows;
    }

    void add(Connection connection) {
        connection.group = this;
        members.add(connection);
        links.addAll(connection.path.limitedLinks());
        limitTo(connection.toByte - connection.settledByte);
    }

    void limitTo(long mostBytes) {
        bytes = Math.min(bytes, mostBytes);
    }

    /** Starts the flow. No member may be added after this. */
    void start(Runnable onLimitReached) {
        flow = flows.start(links, bytes, onLimitReached);
    }

    long movedBytes() {
        return flow == null ? 0 : flows.movedBytes(flow);
    }

    /** Stops the flow, and leaves each member standing where it has got to. */
    void dissolve() {
        long movedBytes = movedBytes();
        flows.stop(requireNonNull(flow));
        for (Connection member : members) {
            member.settledByte += movedBytes;
            member.group = null;
        }
    }
}
