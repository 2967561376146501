package dev.matinee.harness.client;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.StreamCounters;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.ViewerModel;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import org.jspecify.annotations.Nullable;

/**
 * One client that watches one video. It uses a new stream after each pause, jump or loss of its server.
 *
 * <p>When a request is answered, the recorder counts its bytes as if the whole stream will play from the source on
 * which it starts, cache or origin. If the stream then changes its source or stops early, the viewer adjusts those
 * counts by the bytes that have not played yet. So playback itself needs no events.
 */
final class Viewer {
    /** A stream that is playing. Its {@code endEvent} is the viewer's next action, or else the end of the video. */
    private record OpenStream(Request request, ServerId server, long sinceMicros, EventQueue.Event endEvent) {}

    private final ClientPool clientPool;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private final Arrival arrival;
    private final ViewerModel.ViewerScript viewerScript;
    /** Null while the viewer is paused, waits for an answer, or has finished. */
    private @Nullable OpenStream openStream;
    /** Whether the rest of the stream is counted as served by a cache. */
    private boolean fromCache;

    Viewer(
            ClientPool clientPool,
            EventQueue clock,
            RunRecorder recorder,
            Arrival arrival,
            ViewerModel.ViewerScript viewerScript) {
        this.clientPool = clientPool;
        this.clock = clock;
        this.recorder = recorder;
        this.arrival = arrival;
        this.viewerScript = viewerScript;
    }

    /** Starts to play the stream that the answer opened, and schedules the event that will end the stream. */
    void startStream(Request request, ServerId server, Reply.Answer answer) {
        long endMicros = clock.nowMicros() + request.video().microsOf(request.wantedBytes());
        long microsUntilAction = viewerScript.microsUntilNextAction();
        EventQueue.Event endEvent = microsUntilAction < endMicros - clock.nowMicros()
                ? clock.at(clock.nowMicros() + microsUntilAction, this::performAction)
                : clock.at(endMicros, this::endStream);
        openStream = new OpenStream(request, server, clock.nowMicros(), endEvent);
        fromCache = answer.cachedBytes() > 0;
        clientPool.attach(request.id(), server, this);
    }

    /** Handles the answer to a request for the rest of the video. A refusal counts as an interruption. */
    void onRemainderAnswer(Request request, ServerId server, Reply.Answer answer) {
        recorder.adjustBytes(arrival.atMicros(), request.wantedBytes(), answer.cachedBytes());
        if (answer.outcome().opensStream()) {
            startStream(request, server, answer);
        } else {
            count(StreamCounters.INTERRUPTED);
        }
    }

    boolean isServedBy(ServerId server) {
        return openStream != null && openStream.server().equals(server);
    }

    /**
     * Handles {@link Reply.Switched} or {@link Reply.Interrupted}. No cache serves the rest of an interrupted stream.
     */
    void onStreamEvent(Reply event) {
        boolean nowFromCache = event instanceof Reply.Switched switched && switched.cached();
        if (nowFromCache != fromCache) {
            recorder.adjustBytes(arrival.atMicros(), 0, nowFromCache ? bytesLeft() : -bytesLeft());
            fromCache = nowFromCache;
        }
        if (event instanceof Reply.Interrupted) {
            count(StreamCounters.INTERRUPTED);
            endStream();
        }
    }

    /** Closes the stream, whose server is down, and requests the rest of the video. */
    void reconnect() {
        count(StreamCounters.RECONNECTED);
        playFrom(stopEarly());
    }

    private void performAction() {
        long position = stopEarly();
        switch (viewerScript.nextAction()) {
            case LEAVE -> count(StreamCounters.LEFT);
            case PAUSE -> {
                count(StreamCounters.PAUSED);
                clock.at(clock.nowMicros() + viewerScript.pauseMicros(), () -> playFrom(position));
            }
            case JUMP -> {
                count(StreamCounters.JUMPED);
                playFrom(viewerScript.jumpTargetBelow(arrival.video().sizeBytes()));
            }
        }
    }

    private void playFrom(long position) {
        if (position < arrival.video().sizeBytes()) {
            clientPool.requestRemainder(arrival, position, this);
        }
    }

    /** Closes the stream, subtracts the unplayed bytes from the counts, and returns the playback position in bytes. */
    private long stopEarly() {
        OpenStream stream = requireNonNull(openStream);
        // The close is sent even to a server that seems to be down, because that server may only be paused.
        clientPool
                .requestTracker()
                .send(
                        arrival.atMicros(),
                        stream.server(),
                        new ClientMessage.Close(stream.request().id()));
        long left = bytesLeft();
        recorder.adjustBytes(arrival.atMicros(), -left, fromCache ? -left : 0);
        endStream();
        return arrival.video().sizeBytes() - left;
    }

    private void endStream() {
        OpenStream stream = requireNonNull(openStream);
        viewerScript.recordWatched(clock.nowMicros() - stream.sinceMicros());
        stream.endEvent().cancel();
        clientPool.detach(stream.request().id());
        openStream = null;
    }

    private long bytesLeft() {
        OpenStream stream = requireNonNull(openStream);
        long played = Video.bytesIn(
                clock.nowMicros() - stream.sinceMicros(), arrival.video().bitsPerSecond());
        return Math.max(0, stream.request().wantedBytes() - played);
    }

    private void count(Counter counter) {
        recorder.count(clock.nowMicros(), counter, 1);
    }
}
