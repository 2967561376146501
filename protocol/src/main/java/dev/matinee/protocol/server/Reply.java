package dev.matinee.protocol.server;

/** What a server says to a client. */
public sealed interface Reply {

    long requestId();

    /** Gives a request its outcome. Caches serve {@code cachedBytes} of it. */
    record Answer(long requestId, Outcome outcome, long cachedBytes) implements Reply {}

    /** Tells the client to ask another server. */
    record Redirect(long requestId, ServerId to) implements Reply {}

    /** The request waits for its batch, so the client should not try elsewhere. */
    record Queued(long requestId) implements Reply {}

    /** The rest of a playing stream now comes from a cache, or no longer does. */
    record Switched(long requestId, boolean cached) implements Reply {}

    /** A playing stream has lost its source, and there is no other. */
    record Interrupted(long requestId) implements Reply {}
}
