package dev.matinee.node.message;

import dev.matinee.protocol.server.ServerId;

/**
 * A {@link ScriptInput}, with what its host needs to know.
 *
 * @param number how many inputs the server has had with this one, not counting those that change nothing. By this a
 *     later driver tells whether a node's server is still the one that it expects.
 * @param isFirstOnHost whether the server is new to its host, which must forget any that it has of that name
 */
public record NumberedInput(ServerId server, long number, boolean isFirstOnHost, long nowMicros, ScriptInput input) {}
