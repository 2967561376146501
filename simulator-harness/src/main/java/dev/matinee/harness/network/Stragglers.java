package dev.matinee.harness.network;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Network;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Delays a few messages between servers for far longer than any time-out, so that they arrive after the work that they
 * belong to has ended, or after a restart. Half of them also arrive on time, as when a network repeats a packet.
 */
public final class Stragglers {
    public static final String SHARE_KEY = "network.stragglers.share";

    private final long longestMicros;
    private final UniformRandomProvider random;
    private double share;

    public Stragglers(Settings settings, RandomStreams streams) {
        this.share = settings.get(SHARE_KEY).asDouble(0, 1);
        this.longestMicros = Network.readDelayMicros(settings.get("network.stragglers.delay"));
        this.random = streams.stream("network/stragglers");
    }

    /** Refuses a scenario with stragglers. The servers of a live run exchange their messages themselves. */
    public static void requireNone(Settings settings) {
        if (settings.get(SHARE_KEY).asDouble(0, 1) > 0) {
            throw settings.get(SHARE_KEY).invalid("only virtual time can hold messages back");
        }
    }

    /** Returns the longest that a message can be held back, which is zero if there are no stragglers. */
    public long longestMicros() {
        return share == 0 ? 0 : longestMicros;
    }

    /** Draws whether the next message is a straggler. */
    boolean isNextLate() {
        return share > 0 && random.nextDouble() < share;
    }

    boolean isAlsoOnTime() {
        return random.nextBoolean();
    }

    /** Draws a straggler's delay. Short ones are likelier, because most races are lost within a few time-outs. */
    long nextDelayMicros() {
        double draw = random.nextDouble();
        return (long) (draw * draw * (double) longestMicros);
    }

    /** Holds no further message back. Those that are late already still arrive. */
    public void end() {
        share = 0;
    }
}
