package dev.matinee.node.message;

import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** One input for a server that a script drives. The script is the network, so messages from peers come this way too. */
public sealed interface ScriptInput {

    /** Starts a new state machine, with its predecessor's state if there are any pages. */
    record Begin(ServerEvent.Start start, List<StatePage> inherited) implements ScriptInput {}

    /** Passes on an event from the engine or from a client. */
    record Handle(ServerEvent event) implements ScriptInput {}

    /** Delivers a message from a peer. */
    record Receive(ServerId from, Message message) implements ScriptInput {}

    /** Fires a timer, whose text is the first effect, as a {@link ServerEffect.Described}. */
    record Fire(EventId timer) implements ScriptInput {}

    /**
     * Asks for a {@link ServerEffect.StateSaved}.
     *
     * @param forMove whether the server stops and hands over its work too, instead of saving only its store
     */
    record Save(boolean forMove) implements ScriptInput {}

    /** Asks for the server's description of itself, as a {@link ServerEffect.Described}. It changes nothing. */
    record Show(boolean withTimers) implements ScriptInput {}
}
