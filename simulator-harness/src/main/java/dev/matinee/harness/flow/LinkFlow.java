package dev.matinee.harness.flow;

import org.jspecify.annotations.Nullable;

/** A number of bytes on their way over some links. {@link FlowScheduler} creates it, and says how far it has got. */
public final class LinkFlow implements Comparable<LinkFlow> {
    /** Null if no link limits the flow, which then takes no time. */
    final @Nullable FlowRoute route;

    final long bytes;
    final FlowListener listener;
    /** The route's {@link FlowRoute#servedBytes} at which this flow is done. */
    final double doneAtBytes;
    /** Orders the flows that are done at the same moment. */
    private final long sequence;

    boolean done;
    boolean stopped;

    LinkFlow(@Nullable FlowRoute route, long bytes, double doneAtBytes, long sequence, FlowListener listener) {
        this.route = route;
        this.bytes = bytes;
        this.doneAtBytes = doneAtBytes;
        this.sequence = sequence;
        this.listener = listener;
    }

    /** Orders the flows of one route by when they are done. */
    @Override
    public int compareTo(LinkFlow other) {
        int byBytes = Double.compare(doneAtBytes, other.doneAtBytes);
        return byBytes != 0 ? byBytes : Long.compare(sequence, other.sequence);
    }
}
