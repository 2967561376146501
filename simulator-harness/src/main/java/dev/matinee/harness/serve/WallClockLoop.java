package dev.matinee.harness.serve;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import io.netty.channel.EventLoop;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.Future;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * The driver's event loop. It advances both clocks with wall time, and does the driver's socket work in between, all on
 * the thread that created it.
 *
 * <p>The clocks stand still during socket work. So whatever a socket or another thread has to tell the run is {@link
 * #post}ed, and runs once the clocks are up to date.
 */
final class WallClockLoop implements AutoCloseable {
    /** The longest that the loop waits for its sockets, and the wall time between two ticks of the media clock. */
    private static final long TICK_MICROS = 50 * Micros.MILLISECOND;

    private final ManualIoEventLoop sockets = new ManualIoEventLoop(Thread.currentThread(), NioIoHandler.newFactory());
    private final EventQueue mediaClock = new EventQueue();
    private final EventQueue networkClock = new EventQueue();
    private final BlockingQueue<Runnable> posted = new LinkedBlockingQueue<>();
    private final double speed;
    private final long startNanos = System.nanoTime();

    /** When media time began to pass, on the network clock, or -1 before it has. */
    private long mediaStartMicros = -1;

    private long worstLagMicros;

    /** The speed is the seconds of media time that pass in each second of wall time. */
    WallClockLoop(double speed) {
        this.speed = speed;
    }

    EventLoop sockets() {
        return sockets;
    }

    EventQueue mediaClock() {
        return mediaClock;
    }

    EventQueue networkClock() {
        return networkClock;
    }

    double speed() {
        return speed;
    }

    /** Has the loop run an action soon. Any thread may call this. */
    void post(Runnable action) {
        posted.add(action);
        sockets.wakeup();
    }

    void startMediaClock() {
        mediaStartMicros = wallMicros();
        tick();
    }

    boolean hasMediaClockStarted() {
        return mediaStartMicros >= 0;
    }

    /** The driver waits for the media clock's next event, so there must be one while only sockets are busy. */
    private void tick() {
        mediaClock.at(mediaClock.nowMicros() + (long) Math.ceil(TICK_MICROS * speed), this::tick);
    }

    /** Runs until the media clock, which must have been started, has reached this time. */
    void runUntil(long mediaMicros) {
        do {
            runOnce(mediaMicros);
        } while (mediaClock.nowMicros() < mediaMicros);
    }

    /** Runs until the condition holds or the wall time has passed, and returns whether it holds. */
    boolean runUntil(BooleanSupplier condition, long timeoutMicros) {
        long deadlineMicros = wallMicros() + timeoutMicros;
        while (!condition.getAsBoolean() && wallMicros() < deadlineMicros) {
            runOnce(Long.MAX_VALUE);
        }
        return condition.getAsBoolean();
    }

    private void runOnce(long latestMediaMicros) {
        long dueMicros = Math.min(wallMicros() + TICK_MICROS, networkClock.nextMicros());
        if (mediaStartMicros >= 0) {
            double mediaDueMicros = (double) Math.min(latestMediaMicros, mediaClock.nextMicros());
            dueMicros = Math.min(dueMicros, mediaStartMicros + (long) Math.ceil(mediaDueMicros / speed));
        }
        long waitMicros = dueMicros - wallMicros();
        if (waitMicros > 0 && posted.isEmpty()) {
            sockets.run(TimeUnit.MICROSECONDS.toNanos(waitMicros));
        } else {
            sockets.runNow();
        }
        networkClock.runUntil(wallMicros());
        if (mediaStartMicros >= 0) {
            worstLagMicros = Math.max(worstLagMicros, wallMicros() - dueMicros);
            mediaClock.runUntil(
                    Math.min(latestMediaMicros, (long) ((double) (wallMicros() - mediaStartMicros) * speed)));
        }
        // An action that is posted by another waits for the next round, so that the sockets get their turn.
        for (int left = posted.size(); left > 0; left--) {
            posted.remove().run();
        }
    }

    private long wallMicros() {
        return TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos);
    }

    /** Returns the most wall time by which any event has been late. */
    long worstLagMicros() {
        return worstLagMicros;
    }

    /** Closes every socket. */
    @Override
    public void close() {
        Future<?> ended = sockets.shutdownGracefully(0, 0, TimeUnit.SECONDS);
        while (!ended.isDone()) {
            sockets.runNow();
        }
    }
}
