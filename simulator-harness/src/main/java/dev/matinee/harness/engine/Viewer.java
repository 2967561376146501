package dev.matinee.harness.engine;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.metrics.StreamCounters;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.Habits;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import org.jspecify.annotations.Nullable;

/**
 * Someone watching a video, through one stream or several.
 *
 * <p>An answer is booked as if the whole stream will play from the source that it starts on. Whenever that stops being
 * true, the viewer amends the books by the bytes that are left.
 */
final class Viewer {
    /** A stream that is playing. */
    private record Connection(Request request, ServerId server, long sinceMicros, Agenda.Event next) {}

    private final Audience audience;
    private final Agenda clock;
    private final Recorder recorder;
    private final Arrival arrival;
    private final Habits.Whims whims;
    private @Nullable Connection connection;
    private boolean cached;

    Viewer(Audience audience, Agenda clock, Recorder recorder, Arrival arrival, Habits.Whims whims) {
        this.audience = audience;
        this.clock = clock;
        this.recorder = recorder;
        this.arrival = arrival;
        this.whims = whims;
    }

    void watch(Request request, ServerId server, Reply.Answer answer) {
        long endMicros = clock.nowMicros() + request.video().microsOf(request.wantedBytes());
        long untilWhim = whims.microsUntilNext();
        Agenda.Event next = untilWhim < endMicros - clock.nowMicros()
                ? clock.at(clock.nowMicros() + untilWhim, this::indulge)
                : clock.at(endMicros, this::disconnect);
        connection = new Connection(request, server, clock.nowMicros(), next);
        cached = answer.cachedBytes() > 0;
        audience.attach(request.id(), server, this);
    }

    /** Takes the answer to a request for the rest. */
    void goOn(Request request, ServerId server, Reply.Answer answer) {
        recorder.amend(arrival.atMicros(), request.wantedBytes(), answer.cachedBytes());
        if (answer.outcome().opensStream()) {
            watch(request, server, answer);
        } else {
            count(StreamCounters.INTERRUPTED);
        }
    }

    boolean isServedBy(ServerId server) {
        return connection != null && connection.server().equals(server);
    }

    void onNews(Reply news) {
        boolean nowCached = news instanceof Reply.Switched switched && switched.cached();
        if (nowCached != cached) {
            recorder.amend(arrival.atMicros(), 0, nowCached ? bytesLeft() : -bytesLeft());
            cached = nowCached;
        }
        if (news instanceof Reply.Interrupted) {
            count(StreamCounters.INTERRUPTED);
            disconnect();
        }
    }

    void reconnect() {
        count(StreamCounters.RECONNECTED);
        playFrom(stopEarly());
    }

    private void indulge() {
        long position = stopEarly();
        switch (whims.take()) {
            case LEAVE -> count(StreamCounters.LEFT);
            case PAUSE -> {
                count(StreamCounters.PAUSED);
                clock.at(clock.nowMicros() + whims.pauseMicros(), () -> playFrom(position));
            }
            case JUMP -> {
                count(StreamCounters.JUMPED);
                playFrom(whims.jumpTarget());
            }
        }
    }

    private void playFrom(long position) {
        if (position < arrival.video().sizeBytes()) {
            audience.askForRest(arrival, position, this);
        }
    }

    /** Closes the stream, takes the bytes that will not play off the books, and returns the position. */
    private long stopEarly() {
        Connection stream = requireNonNull(connection);
        // Even a server that seems dead is told, for it may only be paused.
        audience.calls()
                .send(
                        arrival.atMicros(),
                        stream.server(),
                        new ClientMessage.Close(stream.request().id()));
        long left = bytesLeft();
        recorder.amend(arrival.atMicros(), -left, cached ? -left : 0);
        disconnect();
        return arrival.video().sizeBytes() - left;
    }

    private void disconnect() {
        Connection stream = requireNonNull(connection);
        whims.watched(clock.nowMicros() - stream.sinceMicros());
        stream.next().cancel();
        audience.detach(stream.request().id());
        connection = null;
    }

    private long bytesLeft() {
        Connection stream = requireNonNull(connection);
        long played = Video.bytesIn(
                clock.nowMicros() - stream.sinceMicros(), arrival.video().bitsPerSecond());
        return Math.max(0, stream.request().wantedBytes() - played);
    }

    private void count(Counter counter) {
        recorder.count(clock.nowMicros(), counter, 1);
    }
}
