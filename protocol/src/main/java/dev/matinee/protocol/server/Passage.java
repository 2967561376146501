package dev.matinee.protocol.server;

/** What the network does to one message: it arrives never, once or twice, and perhaps late. */
public record Passage(int copies, long delayMicros) {}
