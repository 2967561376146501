package dev.matinee.harness.flow;

import org.jspecify.annotations.Nullable;

/** A number of bytes on their way over some links. {@link FlowScheduler} creates it, and says how far it has got. */
public final class Flow implements Comparable<Flow> {
    /** Null if no link limits the flow, which then takes no time. */
    final @Nullable Route route;

    final long bytes;
    final Runnable onDone;
    /** The route's {@link Route#servedBytes} at which this flow is done. */
    final double doneAtBytes;
    /** Orders the flows that are done at the same moment. */
    private final long sequence;

    boolean done;
    boolean stopped;

    Flow(@Nullable Route route, long bytes, double doneAtBytes, long sequence, Runnable onDone) {
        this.route = route;
        this.bytes = bytes;
        this.doneAtBytes = doneAtBytes;
        this.sequence = sequence;
        this.onDone = onDone;
    }

    /** Orders the flows of one route by when they are done. */
    @Override
    public int compareTo(Flow other) {
        int byBytes = Double.compare(doneAtBytes, other.doneAtBytes);
        return byBytes != 0 ? byBytes : Long.compare(sequence, other.sequence);
    }
}
