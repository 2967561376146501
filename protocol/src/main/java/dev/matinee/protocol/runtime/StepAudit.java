package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.SortedMap;
import java.util.function.Consumer;

/**
 * Checks what must hold after every step of every server, whatever the faults. An {@link Audit} looks only at the end
 * of a run, by when time-outs and expiries have healed most damage. An instance serves one run, so it may remember
 * earlier steps.
 */
public interface StepAudit {

    /** Implemented by an {@link Audit} whose invariants concern a run's messages and history. */
    interface Provider {
        StepAudit newStepAudit();
    }

    /**
     * Describes each invariant that the step has broken.
     *
     * @param servers the state machines of the running servers. One that is moving is absent.
     * @param violations takes a sentence without its subject, which is the server that took the step
     */
    void check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations);

    /** Called when a server stops without a successor, and so forgets what it has promised. */
    default void onStateLost(ServerId server) {}
}
