package dev.matinee.harness.transfer;

import dev.matinee.harness.clock.EventQueue;
import org.jspecify.annotations.Nullable;

/**
 * Timers on the media clock, for transfers and for the clients that receive them. A run does not end while one is set.
 * The clock's own awaited events cannot serve for that, because a paced run awaits only those of its network clock.
 */
public final class TransferTimers {
    /** A timer that is set, or has been. */
    public final class Handle {
        private EventQueue.@Nullable Event event;

        /** Does nothing if the timer has fired or was cancelled before. */
        public void cancel() {
            if (event != null) {
                event.cancel();
                event = null;
                pending--;
            }
        }
    }

    private final EventQueue clock;
    private long pending;

    public TransferTimers(EventQueue clock) {
        this.clock = clock;
    }

    long nowMicros() {
        return clock.nowMicros();
    }

    public Handle after(long delayMicros, Runnable action) {
        Handle handle = new Handle();
        pending++;
        handle.event = clock.at(clock.nowMicros() + delayMicros, () -> {
            handle.cancel();
            action.run();
        });
        return handle;
    }

    public boolean isIdle() {
        return pending == 0;
    }
}
