package dev.matinee.harness.clock;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Micros;
import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A virtual clock, and the events that are scheduled on it. Events that are due at the same time run in the order in
 * which they were added.
 *
 * <p>A heap alone would be correct, but slower. Most events are scheduled after one of a few fixed delays: a
 * message's latency, a time-out or a video's length. Events with the same delay fall due in the order in which they
 * were added, so they can wait in a FIFO queue, called a lane, at constant cost. An event goes to the heap only if it
 * is due before the tail of every lane that it may use. The next event is the earliest of the heads of the lanes and
 * the heap.
 *
 * <p>The class is not thread-safe.
 */
public final class EventQueue {
    /** A scheduled action. A cancelled event stays in its queue, with no action, until it reaches the head. */
    public final class Event implements Comparable<Event> {
        private final long atMicros;
        private final long sequence = nextSequence++;
        /** The value of {@link EventQueue#cause()} when this event was added. */
        private final long requestId = cause;
        /** Whether a run must wait for this event before it ends. */
        private final boolean awaited;

        private @Nullable Runnable action;

        private Event(long atMicros, boolean awaited, Runnable action) {
            this.atMicros = atMicros;
            this.awaited = awaited;
            this.action = action;
        }

        /** Prevents the action from running. Does nothing if the event has run or was cancelled before. */
        public void cancel() {
            if (action != null && awaited) {
                awaitedEvents--;
            }
            action = null;
        }

        long atMicros() {
            return atMicros;
        }

        @Override
        public int compareTo(Event other) {
            return atMicros == other.atMicros
                    ? Long.compare(sequence, other.sequence)
                    : Long.compare(atMicros, other.atMicros);
        }
    }

    /** Detects livelock. With zero latency, an endless exchange of messages would never let the clock advance. */
    private static final int MAX_EVENTS_AT_ONE_MOMENT = 5_000_000;

    /**
     * Three lanes take short delays (messages, time-outs) and three take far-off events. One far-off event at the tail
     * of a lane would force every nearer one into the heap.
     */
    private static final int LANES = 6;

    private final List<ArrayDeque<Event>> lanes =
            Stream.generate(ArrayDeque<Event>::new).limit(LANES).toList();

    /** For each lane, when the event that was last added to it is due. */
    private final long[] laneTailMicros = new long[LANES];

    private final EventHeap heap = new EventHeap();

    /** A bit for each lane that may have events. Most lanes are empty at most times, and need not be looked at. */
    private int usedLanes;

    /** The event that {@link #nextMicros()} last found. It is still the next, unless it has run or was cancelled. */
    private @Nullable Event nextEvent;

    /** The lane in which {@link #nextMicros()} found the next event, or null if that was in the heap. */
    private @Nullable ArrayDeque<Event> laneOfNextEvent;

    private long nowMicros;
    private long nextSequence;
    private long awaitedEvents;
    private long cause;
    private int eventsAtThisMoment;

    public long nowMicros() {
        return nowMicros;
    }

    /**
     * Returns the id of the request that led to the running event, or zero if there is none. Each event passes the id
     * on to the events that it adds, so that a report can attribute messages to requests.
     */
    public long cause() {
        return cause;
    }

    /** Attributes the events that are added from here on to this request, or to none if the id is zero. */
    public void setCause(long requestId) {
        cause = requestId;
    }

    /** Schedules work in progress, such as a message or a time-out. A run waits for such events before it ends. */
    public Event after(long delayMicros, Runnable action) {
        awaitedEvents++;
        return add(new Event(nowMicros + delayMicros, true, action), 0);
    }

    /**
     * Appends the event to one of the three lanes from {@code firstLane} on, or else to the heap. Of the lanes that
     * would stay sorted, it takes the one with the latest tail, which keeps the others open to earlier events.
     */
    private Event add(Event event, int firstLane) {
        if (nextEvent != null && event.atMicros < nextEvent.atMicros) {
            nextEvent = null;
        }
        int best = -1;
        for (int lane = firstLane; lane < firstLane + LANES / 2; lane++) {
            boolean keepsOrder = laneTailMicros[lane] <= event.atMicros;
            best = keepsOrder && (best < 0 || laneTailMicros[lane] > laneTailMicros[best]) ? lane : best;
        }
        if (best < 0) {
            heap.add(event);
        } else {
            lanes.get(best).add(event);
            laneTailMicros[best] = event.atMicros;
            usedLanes |= 1 << best;
        }
        return event;
    }

    /** Schedules an event that a run need not wait for, such as the end of a stream. A time in the past means now. */
    public Event at(long atMicros, Runnable action) {
        return add(new Event(Math.max(nowMicros, atMicros), false, action), LANES / 2);
    }

    /** Returns whether any event from {@link #after} has yet to run or be cancelled. */
    public boolean hasAwaitedEvents() {
        return awaitedEvents > 0;
    }

    /** Returns when the next event is due, or {@link Long#MAX_VALUE} if there is none. */
    public long nextMicros() {
        if (nextEvent == null || nextEvent.action == null) {
            findNextEvent();
        }
        return nextEvent == null ? Long.MAX_VALUE : nextEvent.atMicros;
    }

    private void findNextEvent() {
        laneOfNextEvent = null;
        Event first = heap.peek();
        while (first != null && first.action == null) {
            heap.remove();
            first = heap.peek();
        }
        for (int rest = usedLanes; rest != 0; rest &= rest - 1) {
            int lane = Integer.numberOfTrailingZeros(rest);
            Event head = firstLiveEvent(lanes.get(lane));
            if (head == null) {
                usedLanes &= ~(1 << lane);
            } else if (first == null || head.compareTo(first) < 0) {
                first = head;
                laneOfNextEvent = lanes.get(lane);
            }
        }
        nextEvent = first;
    }

    /** Drops cancelled events from the head of the queue, and returns the first that remains, or null. */
    private static @Nullable Event firstLiveEvent(ArrayDeque<Event> queue) {
        Event head = queue.peek();
        while (head != null && head.action == null) {
            queue.remove();
            head = queue.peek();
        }
        return head;
    }

    /** Runs every event that is due at or before this time, and then advances the clock to this time. */
    public void runUntil(long micros) {
        while (nextMicros() <= micros) {
            runNext();
        }
        nowMicros = Math.max(nowMicros, micros);
        eventsAtThisMoment = 0;
    }

    /** Runs the event that {@link #nextMicros()} found. Call that method first, and change no event in between. */
    public void runNext() {
        Event event = laneOfNextEvent == null ? heap.remove() : laneOfNextEvent.remove();
        Runnable action = requireNonNull(event.action);
        event.cancel();
        eventsAtThisMoment = event.atMicros == nowMicros ? eventsAtThisMoment + 1 : 0;
        if (eventsAtThisMoment > MAX_EVENTS_AT_ONE_MOMENT) {
            throw new RunFailedException("at " + Micros.format(nowMicros) + ", messages go round without end");
        }
        nowMicros = event.atMicros;
        cause = event.requestId;
        action.run();
        cause = 0;
    }
}
