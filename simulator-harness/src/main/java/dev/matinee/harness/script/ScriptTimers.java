package dev.matinee.harness.script;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.node.message.EventId;
import dev.matinee.protocol.server.ServerId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/**
 * The timers that the servers of a script have set. Those that are due at the same moment fire in the order of their
 * servers, and for one server in the order in which they were set, which is the easiest order to foresee.
 */
final class ScriptTimers {
    private record SetTimer(long atMicros, EventId id) {}

    private final EventQueue clock;
    private final SimulatedJvms jvms;
    private final BiConsumer<ServerId, EventId> fire;

    /** A timer of a paused server stays here after it has fallen due. */
    private final Map<EventId, SetTimer> unfired = new HashMap<>();

    private final NavigableSet<SetTimer> notYetDue = new TreeSet<>(Comparator.comparingLong(SetTimer::atMicros)
            .thenComparingInt(timer -> timer.id().issuer())
            .thenComparingLong(timer -> timer.id().serial()));

    ScriptTimers(EventQueue clock, SimulatedJvms jvms, BiConsumer<ServerId, EventId> fire) {
        this.clock = clock;
        this.jvms = jvms;
        this.fire = fire;
    }

    void set(EventId id, long atMicros) {
        SetTimer timer = new SetTimer(atMicros, id);
        clock.at(atMicros, this::fireNext);
        unfired.put(id, timer);
        notYetDue.add(timer);
    }

    /** Each timer has put one event on the clock, but the event fires whichever timer is next in this class's order. */
    private void fireNext() {
        SetTimer next = notYetDue.isEmpty() ? null : notYetDue.first();
        if (next != null && next.atMicros() <= clock.nowMicros()) {
            notYetDue.remove(next);
            ServerId server = new ServerId(next.id().issuer());
            jvms.runWhenNotPaused(server, () -> {
                // While a paused server catches up, an earlier input can cancel this timer.
                if (unfired.remove(next.id()) != null) {
                    fire.accept(server, next.id());
                }
            });
        }
    }

    void cancel(EventId id) {
        SetTimer timer = unfired.remove(id);
        if (timer != null) {

            notYetDue.remove(timer);
        }
    }

    void cancelAllOf(ServerId server) {
        unfired.keySet().stream()
                .filter(id -> id.issuer() == server.index())
                .toList()
                .forEach(this::cancel);
    }

    boolean isEmpty() {
        return unfired.isEmpty();
    }
}
