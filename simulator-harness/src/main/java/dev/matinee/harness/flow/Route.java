package dev.matinee.harness.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The flows that cross the same links, and therefore have the same rate.
 *
 * <p>The route counts the bytes that a flow would have moved had it been there from the start. A flow is done when that
 * count has grown by the flow's size, so a change of rate costs the same however many flows there are.
 */
final class Route {
    /** The links in ascending order. A flow that branches crosses some of them more than once. */
    final IntList key;
    /** The distinct links. */
    final int[] links;
    /** How often one flow crosses each of {@link #links}. */
    final int[] crossings;

    private final NavigableSet<Flow> flows = new TreeSet<>();
    private int flowCount;
    private double firstDoneAtBytes;
    private double bytesPerMicro;
    private double servedBytes;
    private long servedUntilMicros;
    /** The number of the solver's pass that last gave this route a rate. */
    long ratedInPass;

    Route(IntList key) {
        this.key = key;
        IntList distinct = new IntArrayList(key.size());
        IntList counts = new IntArrayList(key.size());
        for (int i = 0; i < key.size(); i++) {
            if (i > 0 && key.getInt(i) == key.getInt(i - 1)) {
                counts.set(counts.size() - 1, counts.getInt(counts.size() - 1) + 1);
            } else {
                distinct.add(key.getInt(i));
                counts.add(1);
            }
        }
        this.links = distinct.toIntArray();
        this.crossings = counts.toIntArray();
    }

    void add(Flow flow) {
        flows.add(flow);
        onFlowsChanged();
    }

    void remove(Flow flow) {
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
    Flow first() {
        return flows.first();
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
