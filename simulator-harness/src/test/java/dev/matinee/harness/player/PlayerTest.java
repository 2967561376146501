package dev.matinee.harness.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.media.ConstantRateTable;
import dev.matinee.harness.media.Presentation;
import dev.matinee.harness.media.SegmentTable;
import dev.matinee.harness.player.PlaybackSpan.State;
import dev.matinee.harness.workload.ViewerModel;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The player's state machine, driven by hand. Times are in seconds, and each segment lasts two. */
class PlayerTest {
    private static final SegmentTable TABLE = new ConstantRateTable(LongList.of(1_000_000), 2 * Micros.SECOND);

    /** A host whose segments take as long as the test says. */
    private static final class ScriptedHost implements PlayerHost {
        private final EventQueue clock = new EventQueue();
        private final List<Double> fetchSeconds = new ArrayList<>();
        private final List<PlaybackSpan> spans = new ArrayList<>();
        private final List<ViewerModel.ViewerAction> actions = new ArrayList<>();
        private final double[] takenSeconds;
        private final Player player;
        private EventQueue.Event timer;
        private int fetchesUnderWay;
        private int ends;

        /** The last of the times holds for all later segments too. */
        ScriptedHost(Presentation video, ViewerModel viewers, long viewer, double... takenSeconds) {
            this.takenSeconds = takenSeconds;
            this.player = new Player(
                    new Player.Viewing(
                            viewer,
                            video,
                            new FixedRule(0),
                            viewers.scriptFor(viewer, video.lengthMicros()),
                            6 * Micros.SECOND,
                            0),
                    this);
            player.start(0);
            clock.runUntil(Micros.DAY);
        }

        @Override
        public void fetch(Video segment) {
            assertThat(++fetchesUnderWay).isEqualTo(1);
            long askedMicros = clock.nowMicros();
            double seconds = takenSeconds[Math.min(fetchSeconds.size(), takenSeconds.length - 1)];
            fetchSeconds.add((double) askedMicros / Micros.SECOND);
            clock.after((long) (seconds * Micros.SECOND), () -> {
                fetchesUnderWay--;
                player.onSegment(clock.nowMicros(), askedMicros);
            });
        }

        @Override
        public void setTimer(long atMicros) {
            cancelTimer();
            timer = clock.at(atMicros, () -> player.onTimer(clock.nowMicros()));
        }

        @Override
        public void cancelTimer() {
            Optional.ofNullable(timer).ifPresent(EventQueue.Event::cancel);
        }

        @Override
        public void report(PlaybackSpan span) {
            spans.add(span);
        }

        @Override
        public void report(ViewerModel.ViewerAction action) {
            actions.add(action);
        }

        @Override
        public void onEnded() {
            ends++;
        }

        List<Double> secondsIn(State state) {
            return spans.stream()
                    .filter(span -> span.state() == state)
                    .map(span -> (double) (span.toMicros() - span.fromMicros()) / Micros.SECOND)
                    .toList();
        }

        double totalIn(State state) {
            return secondsIn(state).stream().mapToDouble(Double::doubleValue).sum();
        }
    }

    private static Presentation video(int segments, int liveDelay) {
        return new Presentation(1, TABLE, TABLE.startMicros(segments), segments, liveDelay);
    }

    private static ViewerModel viewers(double leaveShare, double pausesPerHour, double jumpsPerHour) {
        return new ViewerModel(leaveShare, pausesPerHour, 10 * Micros.SECOND, jumpsPerHour, new RandomStreams(1));
    }

    @Test
    void fetchesOnlyWhenAWholeSegmentFits() {
        ScriptedHost host = new ScriptedHost(video(6, 0), viewers(0, 0, 0), 1, 0.5);
        assertThat(host.fetchSeconds).containsExactly(0.0, 0.5, 1.0, 2.5, 4.5, 6.5);
        assertThat(host.secondsIn(State.STARTING)).containsExactly(0.5);
        assertThat(host.secondsIn(State.STALLED)).isEmpty();
        assertThat(host.totalIn(State.PLAYING)).isEqualTo(12);
    }

    @Test
    void aStallIsTheTimeWithAnEmptyBufferAfterTheStart() {
        ScriptedHost host = new ScriptedHost(video(4, 0), viewers(0, 0, 0), 1, 5, 3, 2, 2.25);
        assertThat(host.secondsIn(State.STARTING)).containsExactly(5.0);
        // The third segment arrives just as the buffer runs out.
        assertThat(host.secondsIn(State.STALLED)).containsExactly(1.0, 0.25);
    }

    @Test
    void aLivePlayerStartsBehindTheNewestSegmentAndThenWaitsForEach() {
        ScriptedHost host = new ScriptedHost(video(5, 2), viewers(0, 0, 0), 1, 0.25);
        assertThat(host.fetchSeconds).containsExactly(0.0, 0.25, 2.0, 4.0, 6.0);
    }

    @Test
    void aPausedPlayerFillsItsBufferAndMissesNothing() {
        ScriptedHost host = new ScriptedHost(video(100, 0), viewers(0, 200, 0), 1, 0.5);
        assertThat(host.actions).hasSizeGreaterThan(3).containsOnly(ViewerModel.ViewerAction.PAUSE);
        assertThat(host.fetchSeconds).hasSize(100);
        assertThat(host.totalIn(State.PLAYING)).isCloseTo(200, within(1e-6));
        assertThat(host.spans)
                .anyMatch(span -> span.state() == State.PAUSED && span.bufferMicros() > 4 * Micros.SECOND);
    }

    @Test
    void theWaitAfterAJumpIsNoStall() {
        ScriptedHost host = new ScriptedHost(video(100, 0), viewers(0, 0, 100), 1, 0.5);
        assertThat(host.secondsIn(State.SEEKING)).isNotEmpty().hasSameSizeAs(host.actions);
        assertThat(host.secondsIn(State.STALLED)).isEmpty();
    }

    @Test
    void whateverViewersDoTheirSpansFollowEachOtherAndTheyEndOnce() {
        Random random = new Random(1);
        for (int viewer = 1; viewer <= 300; viewer++) {
            ScriptedHost host = new ScriptedHost(
                    video(20, viewer % 4),
                    viewers(0.5, 300, 300),
                    viewer,
                    random.doubles(30, 0, 4).toArray());
            assertThat(host.ends).isEqualTo(1);
            long reachedMicros = 0;
            for (PlaybackSpan span : host.spans) {
                assertThat(span.fromMicros()).isEqualTo(reachedMicros);
                assertThat(span.bufferMicros()).isBetween(0L, span.state() == State.STALLED ? 0 : 6 * Micros.SECOND);
                reachedMicros = span.toMicros();
            }
        }
    }
}
