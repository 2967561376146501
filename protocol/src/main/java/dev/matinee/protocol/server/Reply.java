package dev.matinee.protocol.server;

/** What a server says to a client. */
public sealed interface Reply {

    long requestId();

    /** Ends a request, of which caches served {@code cachedBytes}. */
    record Answer(long requestId, Outcome outcome, long cachedBytes) implements Reply {}

    /** Tells the client to ask another server. */
    record Redirect(long requestId, ServerId to) implements Reply {}
}
