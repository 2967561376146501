package dev.matinee.harness.script;

import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/** Runs the state machines of one script, one input at a time, in this JVM or in others. */
public interface StepRunner {

    /** Returns what the server did with the input, in order. */
    List<ServerEffect> step(NumberedInput input);

    /**
     * Returns the servers that are no longer there as they were left, because their JVM has ended or is silent.
     *
     * @param inputCounts by server index, the number of the latest input, or zero if there was none
     */
    default List<ServerId> findLost(List<Long> inputCounts) {
        return List.of();
    }

    /** Returns the running state machines if they are in this JVM. */
    default Optional<SortedMap<ServerId, Server>> stateMachines() {
        return Optional.empty();
    }

    /** Returns the invariants that have been broken since the last call. Only in this JVM can they be checked. */
    default List<String> takeViolations() {
        return List.of();
    }
}
