package dev.matinee.protocol.server;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.wire.WireType;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/** A way for servers to cooperate. One from another jar is named there in {@code META-INF/services}. */
public interface Protocol {
    /** Its value of {@code protocol}. */
    String name();

    /** Reads and checks the protocol's settings. Every JVM of a run does so, and gets the same result. */
    Deployment deploy(Settings settings, RandomStreams streams);

    /**
     * Keys that make a small, crowded cluster of random size for chaos: twenty videos of 5 to 15 MB, 3 requests a
     * second.
     */
    List<String> chaosSettings(UniformRandomProvider random);

    /** Its messages, its outcomes and every type inside them. */
    List<WireType> wireTypes();
}
