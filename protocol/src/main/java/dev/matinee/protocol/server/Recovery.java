package dev.matinee.protocol.server;

import dev.matinee.core.measure.Counter;
import java.util.Locale;

/**
 * A fallback counter: one way in which a protocol copes with a fault, such as repeating a message. A server calls
 * {@link Context#recovered} each time that the fallback runs, so that a test can prove that its faults reached that
 * code.
 *
 * <p>Each protocol implements this with an enum, which it lists in {@link Deployment#recoveries}.
 */
public interface Recovery {

    /** Returns the name of the constant. An enum implements this method already. */
    String name();

    /**
     * Returns whether only a fault can make this fallback run. Chaos then fails a case without faults in which it does.
     * That finds the bugs which a fallback would hide, such as a missing acknowledgement or a timer that is not
     * cancelled.
     */
    default boolean needsFault() {
        return false;
    }

    /** Returns the counter, whose name in results is {@code recoveries.} followed by {@link #name} in lower case. */
    default Counter counter() {
        return new Counter("recoveries." + name().toLowerCase(Locale.ROOT));
    }
}
