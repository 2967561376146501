package dev.matinee.harness.clock;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A min-heap of events. It keeps their times in an array of its own, and gives each node four children. With thousands
 * of timers set, {@code PriorityQueue} spends most of its time on cache misses, since it must visit every event that it
 * compares.
 */
final class EventHeap {
    private static final int CHILDREN = 4;

    private long[] dueMicros = new long[16];
    private EventQueue.@Nullable Event[] events = new EventQueue.Event[16];
    private int size;

    /** Returns the earliest event, or null if there is none. */
    EventQueue.@Nullable Event peek() {
        return events[0];
    }

    void add(EventQueue.Event event) {
        if (size == events.length) {
            dueMicros = Arrays.copyOf(dueMicros, 2 * size);
            events = Arrays.copyOf(events, 2 * size);
        }
        int node = size++;
        dueMicros[node] = event.atMicros();
        events[node] = event;
        for (; node > 0 && isEarlier(node, (node - 1) / CHILDREN); node = (node - 1) / CHILDREN) {
            swap(node, (node - 1) / CHILDREN);
        }
    }

    /** Removes and returns the earliest event. There must be one. */
    EventQueue.Event remove() {
        EventQueue.Event first = requireNonNull(events[0]);
        swap(0, --size);
        events[size] = null;
        int node = 0;
        for (int child = earliestChildOf(node); child < size && isEarlier(child, node); child = earliestChildOf(node)) {
            swap(node, child);
            node = child;
        }
        return first;
    }

    /** Returns a position beyond the heap if the node has no child. */
    private int earliestChildOf(int node) {
        int firstChild = CHILDREN * node + 1;
        int earliest = firstChild;
        for (int child = firstChild + 1; child < Math.min(size, firstChild + CHILDREN); child++) {
            earliest = isEarlier(child, earliest) ? child : earliest;
        }
        return earliest;
    }

    private boolean isEarlier(int node, int other) {
        return dueMicros[node] == dueMicros[other]
                ? requireNonNull(events[node]).compareTo(requireNonNull(events[other])) < 0
                : dueMicros[node] < dueMicros[other];
    }

    private void swap(int node, int other) {
        LongArrays.swap(dueMicros, node, other);
        EventQueue.Event event = events[node];
        events[node] = events[other];
        events[other] = event;
    }
}
