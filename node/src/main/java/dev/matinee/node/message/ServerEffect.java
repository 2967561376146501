package dev.matinee.node.message;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.List;

/**
 * One thing that a server did during a step, as reported to the driver. From these, the driver records the same
 * measurements as in virtual time, answers its clients, and learns which messages and timers are outstanding.
 */
public sealed interface ServerEffect {

    /**
     * The server sent a message to a peer. The driver learns only its type and encoded size, never its content.
     *
     * @param lost whether simulated loss or a scripted partition dropped the message, which is then counted but never
     *     arrives
     */
    record MessageSent(EventId eventId, ServerId to, int wireType, int bytes, boolean lost) implements ServerEffect {}

    /** The server replied to a client. The clients run in the driver. */
    record Replied(Reply reply) implements ServerEffect {}

    /** The server ordered video to be moved. The driver models the transfers. */
    record TransferOrdered(TransferOrder order) implements ServerEffect {}

    /** The server set a timer on the network clock. The driver fires it in lockstep, and the node in a paced run. */
    record TimeoutSet(EventId eventId, long afterMicros) implements ServerEffect {}

    /** The server set a timer on the media clock. The driver keeps that clock, and so fires the timer. */
    record AlarmSet(EventId eventId, long atMicros) implements ServerEffect {}

    /** The timer with this id was cancelled or replaced, and will not fire. */
    record TimerCancelled(EventId eventId) implements ServerEffect {}

    /** The server added to a counter, for a request that was made at this media time. */
    record Counted(long atMicros, Counter counter, long amount) implements ServerEffect {}

    /** The server now caches this many bytes of the video. Zero means that it has dropped the video. */
    record HoldingChanged(long video, long bytes) implements ServerEffect {}

    /** The server set a gauge. */
    record GaugeSet(Gauge gauge, long value, long limit) implements ServerEffect {}

    /** Under a script, the server sent a message, which the driver keeps until the script delivers it. */
    record MessageHeld(ServerId to, Message message, int bytes, int copies, long delayMicros) implements ServerEffect {}

    /** Under a script, the server saved its store or handed over. */
    record StateSaved(List<StatePage> pages) implements ServerEffect {}

    /**
     * Under a script, the text of a timer that fires or of the server's state, neither of which can be sent as it is.
     */
    record Described(List<String> lines) implements ServerEffect {}
}
