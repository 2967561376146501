package dev.matinee.protocol.server;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.store.Holding;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * All that a server can do or learn apart from its inputs.
 *
 * <p>There are two clocks. Media time (arrivals, playback, popularity) can be sped up on a live cluster; network
 * time-outs cannot. In virtual time the two are one.
 */
public interface Context extends Meters {
    long FIRST_INCARNATION = 1;

    ServerId self();

    /** Higher each time that this server starts. */
    long incarnation();

    /** Media time since the start of the run. */
    long nowMicros();

    /** This server's own stream. */
    UniformRandomProvider random();

    /** Counts something for a request that came earlier, and so only if that request is measured. */
    void countAsOf(long atMicros, Counter counter, long amount);

    @Override
    default void count(Counter counter, long amount) {
        countAsOf(nowMicros(), counter, amount);
    }

    /** Notes a change of what this server holds, so that misses can be told from false ones. No server hears of it. */
    default void nowHolds(Holding holding) {}

    void send(ServerId to, Message message);

    void reply(Reply reply);

    /** Sets a timer on the network clock, in place of any equal one. */
    void setTimeout(Timer timer, long afterMicros);

    /** Sets a timer on the media clock, in place of any equal one. */
    void setAlarm(Timer timer, long atMicros);

    void cancel(Timer timer);

    default void recovered(Recovery recovery) {
        count(recovery.counter());
    }
}
