package dev.matinee.protocol.server;

import dev.matinee.core.measure.Counter;
import java.util.Locale;

/** A way of coping with a fault. Each is counted when it runs, so that tests can prove that it did. */
public interface Recovery {

    String name();

    default Counter counter() {
        return new Counter("recoveries." + name().toLowerCase(Locale.ROOT));
    }
}
