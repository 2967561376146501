package dev.matinee.harness.script;

import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;

/**
 * A message between servers that a script has yet to deliver or drop.
 *
 * @param id tells the copies of a message apart
 * @param dueMicros the time before which only a command that names the message delivers it, because links are slow
 */
record HeldMessage(long id, ServerId from, ServerId to, Message message, int bytes, long dueMicros) {}
