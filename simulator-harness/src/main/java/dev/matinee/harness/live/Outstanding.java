package dev.matinee.harness.live;

import dev.matinee.node.Ticket;
import java.util.HashSet;
import java.util.Set;

/** What a free-running cluster still has to do, as far as its reports tell. */
final class Outstanding {
    /**
     * Messages of which only one end has been reported. The receiver's report can overtake the sender's, so a plain
     * count could touch zero too early.
     */
    private final Set<Ticket> messages = new HashSet<>();

    private final Set<Ticket> timeouts = new HashSet<>();

    void sent(Ticket message) {
        if (!messages.remove(message)) {
            messages.add(message);
        }
    }

    void timeoutSet(Ticket timer) {
        timeouts.add(timer);
    }

    /** A message was received, or a timer rang or was cancelled. */
    void handled(Ticket ticket) {
        if (!timeouts.remove(ticket)) {
            sent(ticket);
        }
    }

    int messages() {
        return messages.size();
    }

    boolean isEmpty() {
        return messages.isEmpty() && timeouts.isEmpty();
    }
}
