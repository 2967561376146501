package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * How viewers depart from watching a video from start to end: they may leave early, pause or jump.
 *
 * <p>Pauses and jumps are Poisson processes in viewing time, so their rates are for each hour of watching. The length
 * of a pause is exponential.
 *
 * @param leaveShare the share of viewers who leave, each after a uniformly random part of the video's length
 */
public record ViewerModel(
        double leaveShare, double pausesPerHour, long meanPauseMicros, double jumpsPerHour, RandomStreams streams) {

    /** What a viewer can do. */
    public enum ViewerAction {
        LEAVE,
        PAUSE,
        JUMP
    }

    public static ViewerModel read(Settings settings, RandomStreams streams) {
        return new ViewerModel(
                settings.get("viewers.leave-share").asDouble(0, 1),
                settings.get("viewers.pauses-per-hour").asDouble(0, 3600),
                settings.get("viewers.pause-length").asPositive(Unit.MICROS),
                settings.get("viewers.jumps-per-hour").asDouble(0, 3600),
                streams);
    }

    public boolean pausesOrJumps() {
        return pausesPerHour + jumpsPerHour > 0;
    }

    /**
     * Returns the actions of the viewer who made this request. Each viewer has its own random stream, so that its
     * choices do not depend on the servers or on other viewers.
     */
    public ViewerScript scriptFor(long requestId, long lengthMicros) {
        return new ViewerScript(streams.stream("viewer", requestId), lengthMicros);
    }

    /**
     * One viewer's future actions. Their times are in viewing time, a clock that runs only while the video plays.
     *
     * <p>The caller reports viewing time with {@link #recordWatched}, and calls {@link #nextAction} when
     * {@link #microsUntilNextAction} has passed.
     */
    public final class ViewerScript {
        private final UniformRandomProvider random;

        /** In viewing time, or {@code Long.MAX_VALUE} if the viewer watches to the end. */
        private final long leaveAtMicros;
        /** In viewing time, or {@code Long.MAX_VALUE} if viewers never pause or jump. */
        private long pauseOrJumpAtMicros;

        private long watchedMicros;

        private ViewerScript(UniformRandomProvider random, long lengthMicros) {
            this.random = random;

            this.leaveAtMicros =
                    random.nextDouble() < leaveShare ? (long) (random.nextDouble() * lengthMicros) : Long.MAX_VALUE;
            drawNextPauseOrJump();
        }

        private void drawNextPauseOrJump() {
            double perHour = pausesPerHour + jumpsPerHour;
            pauseOrJumpAtMicros = perHour == 0
                    ? Long.MAX_VALUE
                    : (long) (pauseOrJumpAtMicros + RandomStreams.exponential(random, Micros.HOUR / perHour));
        }

        /** Returns how many bytes the viewer watches if it does not jump: at least one, and at most the video. */
        public long bytesUntilLeaving(Video video) {
            return Math.max(1, Math.min(video.sizeBytes(), Video.bytesIn(leaveAtMicros, video.bitsPerSecond())));
        }

        /** Advances the viewing time. */
        public void recordWatched(long micros) {
            watchedMicros += micros;
        }

        /** Returns the viewing time until the next action. If none is planned, that is longer than any video. */
        public long microsUntilNextAction() {
            return Math.max(0, Math.min(leaveAtMicros, pauseOrJumpAtMicros) - watchedMicros);
        }

        /** Returns the action that is due and, unless the viewer leaves, draws the time of the next pause or jump. */
        public ViewerAction nextAction() {
            if (leaveAtMicros <= pauseOrJumpAtMicros) {
                return ViewerAction.LEAVE;
            }
            drawNextPauseOrJump();
            return random.nextDouble() * (pausesPerHour + jumpsPerHour) < pausesPerHour
                    ? ViewerAction.PAUSE
                    : ViewerAction.JUMP;
        }

        /** Draws the length of a pause, capped so that adding it to the clock cannot overflow. */
        public long pauseMicros() {
            return (long) Math.min(RandomStreams.exponential(random, (double) meanPauseMicros), 1e18);
        }

        /** Draws the byte or the segment that a jump lands on, uniformly from as many as there are. */
        public long jumpTargetBelow(long positions) {
            return random.nextLong(positions);
        }
    }
}
