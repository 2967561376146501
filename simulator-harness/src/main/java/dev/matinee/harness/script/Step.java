package dev.matinee.harness.script;

import dev.matinee.protocol.server.ServerId;

/** One line of a script. Its time counts from the start of the run, warm-up included. */
public sealed interface Step {

    long atMicros();

    ServerId server();

    /** A server starts, empty, and everyone is told. */
    record Join(long atMicros, ServerId server) implements Step {}

    /** A server stops, and everyone is told. */
    record Leave(long atMicros, ServerId server) implements Step {}
}
