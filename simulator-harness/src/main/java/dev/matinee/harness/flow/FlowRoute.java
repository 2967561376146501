package dev.matinee.harness.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The flows that cross the same links, and therefore have the same rate.
 *
 * <p>The route counts the bytes that a flow would have moved had it been there from the start. A flow is done when that
 * count has grown by the flow's size, so a change of rate costs the same however many flows there are.
 */
final class FlowRoute {
    final FlowLinks key;

    /** The distinct links. */
    final int[] links;
    /** How often one flow crosses each of {@link #links}. */
    final int[] crossings;

    final boolean branches;

    private final NavigableSet<LinkFlow> flows = new TreeSet<>();
    private int flowCount;
    private double firstDoneAtBytes;
    private double bytesPerMicro;
    private double servedBytes;
    private long servedUntilMicros;
    /** The number of the solver's pass that last gave this route a rate. */
    long ratedInPass;

    FlowRoute(FlowLinks key) {
        this.key = key;
        SortedMap<Integer, Integer> counts = new TreeMap<>(key.branches());
        key.trunk().forEach((int link) -> counts.merge(link, 1, Integer::sum));
        this.links = new IntArrayList(counts.keySet()).toIntArray();
        this.crossings = new IntArrayList(counts.values()).toIntArray();
        this.branches = !key.branches().isEmpty();
    }

    void add(LinkFlow flow) {
        flows.add(flow);
        onFlowsChanged();
    }

    void remove(LinkFlow flow) {
        flows.remove(flow);
        onFlowsChanged();
    }

    private void onFlowsChanged() {
        flowCount = flows.size();
        firstDoneAtBytes = flows.isEmpty() ? Double.POSITIVE_INFINITY : flows.first().doneAtBytes;
    }

    int flowCount() {
        return flowCount;
    }

    /** Returns the flow that will be done first. There must be one. */
    LinkFlow first() {
        return flows.first();
    }

    List<LinkFlow> flows() {
        return List.copyOf(flows);
    }

    double bytesPerMicro() {
        return bytesPerMicro;
    }

    double servedBytes(long nowMicros) {
        return servedBytes + bytesPerMicro * (double) (nowMicros - servedUntilMicros);
    }

    /** Sets the rate of each flow from now on, and returns how many bytes the first flow has left to move. */
    double changeRate(long nowMicros, double newBytesPerMicro) {
        servedBytes = servedBytes(nowMicros);
        servedUntilMicros = nowMicros;
        bytesPerMicro = newBytesPerMicro;
        return firstDoneAtBytes - servedBytes;
    }
}
