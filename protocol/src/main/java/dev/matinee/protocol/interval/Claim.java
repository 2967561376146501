package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.ServerId;

/** Names one attempt of a primary to get an interval cached, or a stream onto the disk. It is never used again. */
record Claim(ServerId primary, long incarnation, long serial) {}
