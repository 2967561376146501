package dev.matinee.node.transport;

import dev.matinee.node.message.RemoteMessage;

/** What a {@link Messenger} tells its process about another. */
public sealed interface TransportEvent {
    /** Returns the other process's Pekko address. */
    String address();

    /** A message has come from a process of this build. */
    record Received(String address, RemoteMessage message) implements TransportEvent {}

    /** A process has introduced itself. If it runs another build, nothing more is exchanged with it. */
    record Greeted(Greeting greeting) implements TransportEvent {
        @Override
        public String address() {
            return greeting.address();
        }
    }

    /** A message to or from the process is known to have been lost. The description is a sentence for the user. */
    record Lost(String address, String description) implements TransportEvent {}
}
