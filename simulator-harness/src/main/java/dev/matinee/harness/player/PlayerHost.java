package dev.matinee.harness.player;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.workload.ViewerModel;

/** What a {@link Player} needs of the world. No method calls the player back before it has returned. */
public interface PlayerHost {
    /** Starts to fetch a segment. The host calls {@link Player#onSegment} when its last byte has arrived. */
    void fetch(Video segment);

    /** Has {@link Player#onTimer} called at this time, and not at any that was set before. */
    void setTimer(long atMicros);

    void cancelTimer();

    /** Reports a span once it has ended. */
    void report(PlaybackSpan span);

    void report(ViewerModel.ViewerAction action);

    /** Reports that the viewer has gone. The player ignores any later input. */
    void onEnded();
}
