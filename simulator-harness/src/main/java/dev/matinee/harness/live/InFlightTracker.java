package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Tracks the messages and time-outs that are outstanding in a paced run, as far as the servers' reports show. The
 * driver uses it for backpressure, and to tell when the run has settled.
 *
 * <p>If JVMs can fail, many messages are never handled, and they must not stall the driver. But a message that is only
 * late must hold the driver back, or an overloaded cluster would be given ever more work. So a message is presumed lost
 * once it has taken twice as long as the slowest that was recently handled, and a second longer while there is no sign
 * of a fault.
 *
 * <p>One request can make a server write to every other. So an input from the driver counts for as many messages as
 * such inputs have lately caused, until its report says how many it did cause.
 */
final class InFlightTracker {
    /**
     * The driver waits while this many inputs are unhandled. Without this backpressure, queues would grow until
     * time-outs fired, and the run would measure an overload that the scenario does not have.
     */
    private static final int MAX_UNHANDLED = 64;

    /** If messages can be lost, the limit leaves room for those that are not presumed to be yet. */
    private static final int MAX_UNHANDLED_WITH_LOSSES = 256;

    private static final long MIN_MICROS_UNTIL_PRESUMED_LOST = 50 * Micros.MILLISECOND;

    /**
     * How long an overdue message or a time-out is remembered, and in how long a slow delivery loses half its weight.
     */
    private static final long MEMORY_MICROS = Micros.SECOND;

    /** The weight of the latest input in the average of the messages that an input causes. */
    private static final double FAN_OUT_SMOOTHING = 1.0 / 8;

    private final EventQueue clock;

    /**
     * The messages for which only the send or only the receipt has been reported, with the time of that report. The
     * receiver's report can overtake the sender's, so a plain counter could reach zero too early.
     */
    private final Map<EventId, Long> messages = new LinkedHashMap<>();

    /** Those of the messages that are presumed lost. One that is handled after all shows that deliveries are slow. */
    private final Map<EventId, Long> overdue = new LinkedHashMap<>();

    /** The time-outs that are set, with the time at which each was reported. */
    private final Map<EventId, Long> timeouts = new LinkedHashMap<>();

    /** How many of the {@link #messages} are inputs from the driver. */
    private int driverInputs;

    /** How many messages an input from the driver has lately caused, on average. */
    private double fanOut;

    private boolean expectsLosses;
    private boolean hasSignOfFault;

    /** The delay that a script adds to every message between servers, which says nothing about the cluster's load. */
    private long scriptedDelayMicros;

    private long slowestDeliveryMicros;
    private long slowestDeliveryAtMicros;

    /** Creates a tracker that assumes, until it knows better, that each input causes a message to every server. */
    InFlightTracker(EventQueue clock, int servers) {
        this.clock = clock;
        this.fanOut = servers;
    }

    /** Allows from now on for messages and time-outs whose end is never reported. */
    void expectLosses() {
        expectsLosses = true;
    }

    void setSignOfFault(boolean present) {
        hasSignOfFault = present;
    }

    void setScriptedDelay(long micros) {
        scriptedDelayMicros = micros;
    }

    /** Records one end of a message. The first report of an id adds it, and the second removes it. */
    void sent(EventId message) {
        Long sinceMicros = messages.remove(message);
        if (sinceMicros == null) {
            sinceMicros = overdue.remove(message);
        } else {
            countDriverInput(message, -1);
        }
        if (sinceMicros == null) {
            messages.put(message, clock.nowMicros());
            countDriverInput(message, 1);
        } else {
            recordDelivery(clock.nowMicros() - sinceMicros - scriptedDelayMicros);
        }
    }

    private void countDriverInput(EventId message, int change) {
        driverInputs += message.issuer() == EventId.DRIVER ? change : 0;
    }

    private void recordDelivery(long tookMicros) {
        if (tookMicros >= slowestDeliveryMicros || clock.nowMicros() - slowestDeliveryAtMicros > MEMORY_MICROS) {
            slowestDeliveryMicros = Math.max(tookMicros, slowestDeliveryMicros / 2);
            slowestDeliveryAtMicros = clock.nowMicros();
        }
    }

    void timeoutSet(EventId timer) {
        timeouts.put(timer, clock.nowMicros());
    }

    /** Records the last part of a server's report of one step. */
    void onReport(ToDriver.StepReport report) {
        if (report.cause().equals(EventId.NONE)) {
            return;
        }
        if (report.cause().issuer() == EventId.DRIVER) {
            long sent = report.effects().stream()
                    .filter(ServerEffect.MessageSent.class::isInstance)
                    .count();
            fanOut += FAN_OUT_SMOOTHING * (sent - fanOut);
        }
        handled(report.cause());
    }

    /** Records that a message was received, or that a timer fired or was cancelled. */
    void handled(EventId eventId) {
        if (timeouts.remove(eventId) == null) {
            sent(eventId);
        }
    }

    /** Returns whether the driver must wait before it gives the cluster more work. */
    boolean isBacklogged() {
        expireOldEntries();
        return messages.size() + driverInputs * fanOut >= (expectsLosses ? MAX_UNHANDLED_WITH_LOSSES : MAX_UNHANDLED);
    }

    /** Returns whether some message is outstanding that is not presumed lost. */
    boolean awaitsReport() {
        return !messages.isEmpty();
    }

    boolean isEmpty() {
        expireOldEntries();
        return messages.isEmpty() && overdue.isEmpty() && timeouts.isEmpty();
    }

    private void expireOldEntries() {
        if (expectsLosses) {
            long presumedLostMicros = Math.max(MIN_MICROS_UNTIL_PRESUMED_LOST, 2 * slowestDeliveryMicros)
                    + (hasSignOfFault ? 0 : MEMORY_MICROS);
            removeOlderThan(presumedLostMicros, messages, (id, since) -> {
                overdue.put(id, since);
                countDriverInput(id, -1);
            });
            removeOlderThan(presumedLostMicros + scriptedDelayMicros + MEMORY_MICROS, overdue, (id, since) -> {});
            removeOlderThan(MEMORY_MICROS, timeouts, (id, since) -> {});
        }
    }

    private void removeOlderThan(long ageMicros, Map<EventId, Long> oldestFirst, BiConsumer<EventId, Long> removed) {
        Iterator<Map.Entry<EventId, Long>> entries = oldestFirst.entrySet().iterator();
        while (entries.hasNext()) {
            Map.Entry<EventId, Long> entry = entries.next();
            if (clock.nowMicros() - entry.getValue() <= ageMicros) {
                return;
            }
            removed.accept(entry.getKey(), entry.getValue());
            entries.remove();
        }
    }
}
