package dev.matinee.harness.player;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.media.Presentation;
import dev.matinee.harness.player.PlaybackSpan.State;
import dev.matinee.harness.workload.ViewerModel;
import org.jspecify.annotations.Nullable;

/**
 * One viewer's player. It fetches one segment at a time, whenever its buffer has room for a whole one, and plays from
 * the moment that the first has arrived. While its buffer is empty after that, it is stalled.
 *
 * <p>Each input comes with the present time. Playback needs no timer of its own: at each input the player works out
 * what has been played since the last, and reports that.
 */
public final class Player {
    /**
     * What one viewer watches, and how.
     *
     * @param viewer a number that no other viewer of the run has
     * @param script when the viewer pauses, jumps or leaves
     * @param noticeMicros how long after it has appeared the player learns of a live segment
     */
    public record Viewing(
            long viewer,
            Presentation presentation,
            BitRateRule rule,
            ViewerModel.ViewerScript script,
            long bufferSizeMicros,
            long noticeMicros) {}

    /** A segment that is being fetched. */
    private record Fetch(int segment, Video object, long askedMicros) {}

    private static final long NEVER = Long.MAX_VALUE;

    private final Viewing viewing;
    private final Presentation presentation;
    private final PlayerHost host;
    private final PlaybackBuffer buffer = new PlaybackBuffer();

    private State state = State.STARTING;
    private boolean ended;

    /** The time up to which spans have been reported. */
    private long reportedMicros;

    /** The segment that follows those in the buffer. */
    private int nextSegment;

    private @Nullable Fetch fetch;
    private long resumeMicros;

    public Player(Viewing viewing, PlayerHost host) {
        this.viewing = viewing;
        this.presentation = viewing.presentation();
        this.host = host;
    }

    public void start(long nowMicros) {
        reportedMicros = nowMicros;
        nextSegment = presentation.isLive() ? presentation.latestStartAt(nowMicros) : 0;
        plan(nowMicros);
    }

    public void onTimer(long nowMicros) {
        playUntil(nowMicros);
        plan(nowMicros);
    }

    /** Takes the segment that was being fetched, whose first byte arrived at the given time. */
    public void onSegment(long nowMicros, long firstByteMicros) {
        Fetch done = requireNonNull(fetch);
        fetch = null;
        playUntil(nowMicros);
        viewing.rule()
                .onSegment(
                        done.object().sizeBytes(), firstByteMicros - done.askedMicros(), nowMicros - firstByteMicros);
        // After a jump, the segment is of no use unless the jump has landed on it.
        if (!ended && done.segment() == nextSegment) {
            changeState(nowMicros, state == State.PAUSED ? State.PAUSED : State.PLAYING);
            buffer.add(done.object().bitsPerSecond(), presentation.lengthMicrosOf(nextSegment++));
        }
        plan(nowMicros);
    }

    /** Ends the viewing now, because the segment that is being fetched will never arrive. */
    public void giveUp(long nowMicros) {
        playUntil(nowMicros);
        end(nowMicros);
    }

    private void playUntil(long nowMicros) {
        while (!ended && state == State.PLAYING && reportedMicros < nowMicros) {
            long bufferMicros = buffer.levelMicros();
            long bitsPerSecond = buffer.oldestBitsPerSecond();
            long playedMicros = buffer.playOldest(nowMicros - reportedMicros);
            viewing.script().recordWatched(playedMicros);
            report(reportedMicros + playedMicros, bitsPerSecond, bufferMicros);
            if (buffer.isEmpty()) {
                state = State.STALLED;
                if (nextSegment >= presentation.segmentCount()) {
                    end(reportedMicros);
                }
            }
        }
    }

    private void report(long toMicros, long bitsPerSecond, long bufferMicros) {
        host.report(new PlaybackSpan(viewing.viewer(), state, reportedMicros, toMicros, bitsPerSecond, bufferMicros));
        reportedMicros = toMicros;
    }

    /** Reports any wait that ends now. A start-up is reported even if it took no time, so that its viewer counts. */
    private void changeState(long nowMicros, State next) {
        if (reportedMicros < nowMicros || state == State.STARTING) {
            report(nowMicros, 0, buffer.levelMicros());
        }
        state = next;
    }

    private void end(long nowMicros) {
        if (!ended) {
            changeState(nowMicros, state);
            ended = true;
            host.cancelTimer();
            host.onEnded();
        }
    }

    /** Does whatever is due now, and sets the timer for whatever will be due next. */
    private void plan(long nowMicros) {
        if (!ended && state == State.PAUSED && nowMicros >= resumeMicros) {
            changeState(nowMicros, State.PLAYING);
        }
        while (!ended && state == State.PLAYING && viewing.script().microsUntilNextAction() == 0) {
            perform(viewing.script().nextAction(), nowMicros);
        }
        if (ended) {
            return;
        }
        if (nextFetchMicros(nowMicros) <= nowMicros) {
            fetch = new Fetch(
                    nextSegment,
                    presentation.objectOf(nextSegment, viewing.rule().nextLevel(buffer.levelMicros())),
                    nowMicros);
            host.fetch(fetch.object());
        }
        long dueMicros = Math.min(nextFetchMicros(nowMicros), nextChangeMicros(nowMicros));
        if (dueMicros == NEVER) {
            host.cancelTimer();
        } else {
            host.setTimer(dueMicros);
        }
    }

    private void perform(ViewerModel.ViewerAction action, long nowMicros) {
        host.report(action);
        switch (action) {
            case LEAVE -> end(nowMicros);
            case PAUSE -> {
                changeState(nowMicros, State.PAUSED);
                resumeMicros = nowMicros + viewing.script().pauseMicros();
            }
            case JUMP -> {
                changeState(nowMicros, State.SEEKING);
                buffer.clear();
                nextSegment = (int) viewing.script().jumpTargetBelow(presentation.latestStartAt(nowMicros) + 1L);
            }
        }
    }

    /** Returns when the next segment is to be fetched, or {@link #NEVER} if that depends on another input. */
    private long nextFetchMicros(long nowMicros) {
        if (fetch != null || nextSegment >= presentation.segmentCount()) {
            return NEVER;
        }
        long excessMicros =
                buffer.levelMicros() + presentation.lengthMicrosOf(nextSegment) - viewing.bufferSizeMicros();
        if (excessMicros > 0 && state == State.PAUSED) {
            return NEVER;
        }
        long publishedMicros = presentation.publishedMicros(nextSegment);
        long knownMicros = publishedMicros > 0 ? publishedMicros + viewing.noticeMicros() : 0;
        return Math.max(nowMicros + Math.max(0, excessMicros), knownMicros);
    }

    /** Returns when the viewer will next act, resume or reach the end, if what is buffered lasts until then. */
    private long nextChangeMicros(long nowMicros) {
        if (state != State.PLAYING) {
            return state == State.PAUSED ? resumeMicros : NEVER;
        }
        if (viewing.script().microsUntilNextAction() < buffer.levelMicros()) {
            return nowMicros + viewing.script().microsUntilNextAction();
        }
        return nextSegment >= presentation.segmentCount() ? nowMicros + buffer.levelMicros() : NEVER;
    }
}
