package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** The messages that are in flight in a script, in the order of their sending. Commands number them from 1. */
final class MessageQueue {
    private final Transcript transcript;
    private final Deque<HeldMessage> messages = new ArrayDeque<>();
    private long lastId;

    MessageQueue(Transcript transcript) {
        this.transcript = transcript;
    }

    /** Takes as many copies of a message as the network's faults let through. */
    void add(ServerId from, ServerEffect.MessageHeld sent, boolean isCut, long nowMicros) {
        HeldMessage held = new HeldMessage(
                ++lastId, from, sent.to(), sent.message(), sent.bytes(), nowMicros + sent.delayMicros());
        if (isCut || sent.copies() == 0) {
            transcript.lost(held);
            return;
        }
        messages.add(held);
        transcript.sent(held);
        for (int copy = 1; copy < sent.copies(); copy++) {
            transcript.sent(addCopyOf(held));
        }
    }

    private HeldMessage addCopyOf(HeldMessage held) {
        messages.add(new HeldMessage(++lastId, held.from(), held.to(), held.message(), held.bytes(), held.dueMicros()));
        return messages.getLast();
    }

    private HeldMessage numbered(long number) {
        if (number > messages.size()) {
            throw new BadInputException(
                    messages.isEmpty()
                            ? "no message is in flight"
                            : "the last message in flight is number " + messages.size());
        }
        return messages.stream().skip(number - 1).findFirst().orElseThrow();
    }

    HeldMessage remove(long number) {
        HeldMessage held = numbered(number);
        messages.remove(held);
        return held;
    }

    void duplicate(long number) {
        transcript.stillInFlight(addCopyOf(numbered(number)));
    }

    /** Removes the first message that is due by this time, if there is one. */
    Optional<HeldMessage> removeDue(long nowMicros) {
        Optional<HeldMessage> due =
                messages.stream().filter(held -> held.dueMicros() <= nowMicros).findFirst();
        due.ifPresent(messages::remove);
        return due;
    }

    long nextDueMicros() {
        return messages.stream().mapToLong(HeldMessage::dueMicros).min().orElse(Long.MAX_VALUE);
    }

    List<HeldMessage> all() {
        return List.copyOf(messages);
    }
}
