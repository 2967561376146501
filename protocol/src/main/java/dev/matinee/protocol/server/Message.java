package dev.matinee.protocol.server;

/** What one server says to another: an immutable record, listed in its {@link Protocol#wireTypes()}. */
public interface Message {}
