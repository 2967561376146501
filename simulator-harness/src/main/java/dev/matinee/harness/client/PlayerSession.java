package dev.matinee.harness.client;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.StreamCounters;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.harness.player.Player;
import dev.matinee.harness.player.PlayerHost;
import dev.matinee.harness.player.ViewerLink;
import dev.matinee.harness.transfer.TransferTimers;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.ViewerModel;
import org.jspecify.annotations.Nullable;

/**
 * Hosts one {@link Player} in a run. Each segment that the player wants passes its {@link ViewerLink}, and is then an
 * ordinary request of the {@link ClientPool}. So it is retried at another server, and resumed, like any other.
 */
final class PlayerSession implements PlayerHost, DownloadListener {
    private final ClientPool clientPool;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private final int client;
    private final ViewerLink link;
    private final Player player;

    private TransferTimers.@Nullable Handle timer;

    /** When the first byte of the present segment arrived, or -1 before it has. */
    private long firstByteMicros;

    PlayerSession(
            ClientPool clientPool,
            EventQueue clock,
            RunRecorder recorder,
            int client,
            Player.Viewing viewing,
            ViewerLink link) {
        this.clientPool = clientPool;
        this.clock = clock;
        this.recorder = recorder;
        this.client = client;
        this.link = link;
        this.player = new Player(viewing, this);
    }

    void start() {
        player.start(clock.nowMicros());
    }

    /** Ends a viewing whose segment has not arrived by the end of the run. */
    void giveUp() {
        player.giveUp(clock.nowMicros());
    }

    @Override
    public void fetch(Video segment) {
        firstByteMicros = -1;
        runAt(
                link.sendMicros(clock.nowMicros()),
                () -> clientPool.request(new Arrival(clock.nowMicros(), client, segment), segment.sizeBytes(), this));
    }

    @Override
    public void onBytes(long fromMicros, long toMicros, long bytes) {
        firstByteMicros = firstByteMicros < 0 ? fromMicros : firstByteMicros;
        link.add(fromMicros, toMicros, bytes);
    }

    @Override
    public void onEnd(boolean complete) {
        if (complete) {
            runAt(link.idleMicros(), () -> player.onSegment(clock.nowMicros(), firstByteMicros));
        } else {
            giveUp();
        }
    }

    private void runAt(long atMicros, Runnable action) {
        if (atMicros <= clock.nowMicros()) {
            action.run();
        } else {
            clientPool.timers().after(atMicros - clock.nowMicros(), action);
        }
    }

    @Override
    public void setTimer(long atMicros) {
        cancelTimer();
        timer = clientPool.timers().after(atMicros - clock.nowMicros(), () -> player.onTimer(clock.nowMicros()));
    }

    @Override
    public void cancelTimer() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }

    @Override
    public void report(PlaybackSpan span) {
        recorder.playback().recordSpan(span);
    }

    @Override
    public void report(ViewerModel.ViewerAction action) {
        recorder.count(clock.nowMicros(), StreamCounters.of(action), 1);
    }

    @Override
    public void onEnded() {
        clientPool.onEnded(this);
    }
}
