package dev.matinee.harness.engine;

import dev.matinee.core.settings.Micros;
import java.util.PriorityQueue;

/** A clock and what is due on it. Events at one moment happen in the order in which they were added. */
public final class Agenda {
    /** Something that will happen unless it is cancelled. */
    public final class Event implements Comparable<Event> {
        private final long atMicros;
        private final long order = added++;
        private final long request = cause;
        private final boolean awaited;
        private final Runnable action;
        private boolean over;

        private Event(long atMicros, boolean awaited, Runnable action) {
            this.atMicros = atMicros;
            this.awaited = awaited;
            this.action = action;
        }

        public void cancel() {
            if (!over && awaited) {
                awaitedEvents--;
            }
            over = true;
        }

        @Override
        public int compareTo(Event other) {
            return atMicros == other.atMicros
                    ? Long.compare(order, other.order)
                    : Long.compare(atMicros, other.atMicros);
        }
    }

    /** With no latency, a protocol that talks in a circle would never let the clock move. */
    private static final int MAX_EVENTS_AT_ONE_MOMENT = 5_000_000;

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long nowMicros;
    private long added;
    private long awaitedEvents;
    private long cause;
    private int eventsAtThisMoment;

    public long nowMicros() {
        return nowMicros;
    }

    /** The request that led to what is happening now, or zero. Each event passes it on to those that it adds. */
    public long cause() {
        return cause;
    }

    public void setCause(long request) {
        cause = request;
    }

    /** Adds work that is under way, such as a message or a time-out. A run waits for it before it ends. */
    public Event after(long delayMicros, Runnable action) {
        awaitedEvents++;
        return add(new Event(nowMicros + delayMicros, true, action));
    }

    /** Adds an appointment, such as the end of a stream. A run may end before it. */
    public Event at(long atMicros, Runnable action) {
        return add(new Event(Math.max(nowMicros, atMicros), false, action));
    }

    private Event add(Event event) {
        events.add(event);
        return event;
    }

    public boolean hasWorkUnderWay() {
        return awaitedEvents > 0;
    }

    /** The time of the next event, or the end of time. */
    public long nextMicros() {
        while (!events.isEmpty() && events.element().over) {
            events.remove();
        }
        return events.isEmpty() ? Long.MAX_VALUE : events.element().atMicros;
    }

    /** Runs all that is due by this time, and moves the clock there. */
    public void runUntil(long micros) {
        while (nextMicros() <= micros) {
            runNext();
        }
        nowMicros = Math.max(nowMicros, micros);
        eventsAtThisMoment = 0;
    }

    /** Runs the event that {@link #nextMicros()} has just found. */
    public void runNext() {
        Event event = events.remove();
        event.cancel();
        eventsAtThisMoment = event.atMicros == nowMicros ? eventsAtThisMoment + 1 : 0;
        if (eventsAtThisMoment > MAX_EVENTS_AT_ONE_MOMENT) {
            throw new RunFailedException("at " + Micros.format(nowMicros) + ", messages go round without end");
        }
        nowMicros = event.atMicros;
        cause = event.request;
        event.action.run();
        cause = 0;
    }
}
