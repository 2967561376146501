package dev.matinee.harness.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.NavigableSet;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The flows that cross the same links, and therefore have the same rate.
 *
 * <p>The route counts the bytes that a flow would have moved had it been there from the start. A flow is done when that
 * count has grown by the flow's size, so a change of rate does not have to touch any flow.
 */
final class FlowRoute implements Comparable<FlowRoute> {
    final FlowLinks key;
    /** The distinct links. */
    final int[] links;
    /** How often one flow crosses each of {@link #links}. */
    final int[] crossings;
    /** The group that sets the route's rate. It is null while the route's flows or its group are being changed. */
    @Nullable
    BottleneckGroup group;

    /** Orders the routes whose first flows are done at the same moment. */
    private final long sequence;

    private final NavigableSet<LinkFlow> flows = new TreeSet<>();
    /** The route's count, less that of its group if it has one. */
    private double offsetBytes;
    /** The group's count at which the first flow is done. */
    private double dueAtBytes;

    FlowRoute(FlowLinks key, long sequence) {
        this.key = key;
        this.sequence = sequence;
        if (key.branches().isEmpty()) {
            // Most flows do not branch, and a quiet link gets a new route for each of them.
            this.links = key.trunk().toIntArray();
            this.crossings = new int[links.length];
            Arrays.fill(crossings, 1);
            return;
        }
        SortedMap<Integer, Integer> counts = new TreeMap<>(key.branches());
        key.trunk().forEach((int link) -> counts.merge(link, 1, Integer::sum));
        this.links = new IntArrayList(counts.keySet()).toIntArray();
        this.crossings = new IntArrayList(counts.values()).toIntArray();
    }

    NavigableSet<LinkFlow> flows() {
        return flows;
    }

    double servedBytes(long nowMicros) {
        return group == null ? offsetBytes : offsetBytes + group.servedBytes(nowMicros);
    }

    double dueAtBytes() {
        return dueAtBytes;
    }

    /** Goes on at the rate of a group. The route must have a flow. */
    void enter(BottleneckGroup next, long nowMicros) {
        offsetBytes -= next.servedBytes(nowMicros);
        dueAtBytes = flows.first().doneAtBytes - offsetBytes;
        group = next;
    }

    void leaveGroup(long nowMicros) {
        offsetBytes = servedBytes(nowMicros);
        group = null;
    }

    /** Orders the routes of one group by when their first flows are done. */
    @Override
    public int compareTo(FlowRoute other) {
        int byBytes = Double.compare(dueAtBytes, other.dueAtBytes);
        return byBytes != 0 ? byBytes : Long.compare(sequence, other.sequence);
    }
}
