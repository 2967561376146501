package dev.matinee.harness.transfer;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.flow.FlowLinks;
import dev.matinee.harness.flow.FlowListener;
import dev.matinee.harness.flow.FlowScheduler;
import dev.matinee.harness.flow.LinkFlow;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connections that move at one rate, as a single flow that branches. The first is its trunk, and the others pass its
 * bytes on as they arrive. The flow takes its share of a link once for each member that crosses the link.
 */
final class FlowGroup implements FlowListener {
    private final FlowScheduler flows;
    private final VideoConnection trunk;
    private final Consumer<VideoConnection> replan;
    private final List<VideoConnection> members = new ArrayList<>(2);
    /** By link, how many of the members after the first cross it. */
    private final SortedMap<Integer, Integer> branches = new TreeMap<>();
    /** How far the group may move in all, before its members must be looked at again. */
    private long limitBytes = Long.MAX_VALUE;
    /** How far it had moved when its present flow started. */
    private long earlierBytes;

    private @Nullable LinkFlow flow;

    /** The consumer is given the trunk when the group must be formed afresh. */
    FlowGroup(FlowScheduler flows, VideoConnection trunk, Consumer<VideoConnection> replan) {
        this.flows = flows;
        this.trunk = trunk;
        this.replan = replan;
        addMember(trunk);
    }

    private void addMember(VideoConnection connection) {
        connection.settledByte -= movedBytes();
        connection.group = this;
        members.add(connection);
        limitBytes = Math.min(limitBytes, connection.toByte - connection.settledByte);
    }

    /** Adds a connection that stands still. If the group is moving, it goes on with the new branch. */
    void addBranch(VideoConnection connection) {
        long oldLimitBytes = limitBytes;
        addMember(connection);
        connection.path.limitedLinks().forEach((int link) -> branches.merge(link, 1, Integer::sum));
        if (flow != null
                && (limitBytes < oldLimitBytes
                        || !connection.path.limitedLinks().isEmpty())) {
            earlierBytes = movedBytes();
            flows.stop(flow);
            start();
        }
    }

    /** Limits how far the group moves. It must not have started. */
    void limitTo(long mostBytes) {
        limitBytes = Math.min(limitBytes, mostBytes);
    }

    void start() {
        flow = flows.start(FlowLinks.of(trunk.path.limitedLinks(), branches), limitBytes - earlierBytes, this);
    }

    @Override
    public void onDone() {
        replan.accept(trunk);
    }

    @Override
    public void onSlowBranch(int link) {
        members.stream()
                .skip(1)
                .filter(member -> member.path.limitedLinks().contains(link))
                .forEach(member -> member.fallsBehind = true);
        replan.accept(trunk);
    }

    long movedBytes() {
        return flow == null ? 0 : earlierBytes + flows.movedBytes(flow);
    }

    /** Stops the flow, and leaves each member standing where it has got to. */
    void dissolve() {
        long movedBytes = movedBytes();
        flows.stop(requireNonNull(flow));
        for (VideoConnection member : members) {
            member.settledByte += movedBytes;
            member.group = null;
        }
    }
}
