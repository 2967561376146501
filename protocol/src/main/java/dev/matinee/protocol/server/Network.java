package dev.matinee.protocol.server;

import dev.matinee.core.Internal;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.ServerDistances;

/**
 * The settings of the links between servers, from the keys under {@code network}. The runtime applies the delay and the
 * loss. A protocol uses this record to choose its time-outs.
 *
 * @param latencyMicros the one-way delay of every message, unless a map gives each pair of servers its own. It is zero
 *     in a live run, whose network is real.
 * @param jitterMicros the most that a message is delayed at random, on top of the latency
 * @param loss the probability that a message is lost, until a script changes it
 * @param timeoutMicros how long a server should wait for an answer before it tries again or falls back
 */
public record Network(long latencyMicros, long jitterMicros, double loss, long timeoutMicros) {
    /** The shortest automatic time-out. It is long enough that a pause of a busy JVM is not taken for a loss. */
    private static final long MIN_AUTO_TIMEOUT_MICROS = 250 * Micros.MILLISECOND;

    private static final int MAX_BACKOFF_DOUBLINGS = 4;

    /**
     * Returns the network that the settings describe. A time-out of {@code auto} is twice the slowest round trip, and
     * at least 250 ms.
     */
    public static Network read(Settings settings) {
        long latency = readDelayMicros(settings.get("network.latency"));
        long jitter = readDelayMicros(settings.get("network.jitter"));
        Setting timeout = settings.get("network.timeout");

        if (!timeout.is("auto") && readDelayMicros(timeout) < Micros.MILLISECOND) {
            throw timeout.expected("auto, or 1ms or more");
        }
        return new Network(
                latency,
                jitter,
                settings.get("network.loss").asDouble(0, 1),
                timeout.is("auto") ? autoTimeoutMicros(latency + jitter) : readDelayMicros(timeout));
    }

    /**
     * Returns the network with a map's longest latency in place of its own, for a protocol that waits for many hops.
     */
    @Internal
    public static Network readAtLongest(Settings settings) {
        Network network = read(settings);
        long latency = ServerDistances.read(settings)
                .map(ServerDistances::longestMicros)
                .orElse(network.latencyMicros);
        return new Network(latency, network.jitterMicros, network.loss, network.timeoutMicros);
    }

    /** Returns the time-out that {@code auto} stands for, given the longest one-way delay of a message. */
    @Internal
    public static long autoTimeoutMicros(long slowestMicros) {
        long slowestRoundTrip = 2 * slowestMicros;
        return Math.max(MIN_AUTO_TIMEOUT_MICROS, 2 * slowestRoundTrip);
    }

    /** Returns the value of a setting that is a network delay, in microseconds. More than a minute is bad input. */
    @Internal
    public static long readDelayMicros(Setting setting) {
        long micros = setting.as(Unit.MICROS);
        if (micros > Micros.MINUTE) {
            throw setting.expected("a minute or less");
        }
        return micros;
    }

    /** Returns the settings for a live run, whose network is real and gets no modelled latency or jitter on top. */
    @Internal
    public static Settings withoutDelay(Settings settings) {
        return settings.with("network.latency", "0").with("network.jitter", "0");
    }

    /** Returns the longest one-way delay of a message, apart from any delay that a script adds. */
    public long slowestMicros() {
        return latencyMicros + jitterMicros;
    }

    /**
     * Returns how long to wait for the answer to the next try. The wait starts at one time-out and doubles with each
     * failure, up to 16 time-outs, so that a dead peer causes few messages.
     *
     * @param failedTries how many tries have had no answer so far, which is zero for the first
     */
    public long backoffMicros(int failedTries) {
        return timeoutMicros << Math.min(failedTries, MAX_BACKOFF_DOUBLINGS);
    }
}
