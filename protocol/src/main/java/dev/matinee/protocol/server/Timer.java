package dev.matinee.protocol.server;

/** A server's note to its future self. It is a record, so that an equal one can cancel it, and never travels. */
public interface Timer {}
