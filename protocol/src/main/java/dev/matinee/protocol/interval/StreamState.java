package dev.matinee.protocol.interval;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A primary's record of one stream: its position in the video, its leases and its present source. */
final class StreamState {
    /** Where a stream's bytes come from: the interval at the host {@code holder}, or the disk if that is empty. */
    record Source(Optional<ServerId> holder) {
        static final Source DISK = new Source(Optional.empty());

        boolean isCached() {
            return holder.isPresent();
        }
    }

    final Request request;
    final long video;

    /**
     * The media time at which this stream would have begun, had it played the video from the first byte. A stream with
     * an earlier time is further ahead.
     */
    final long virtualStartMicros;

    final long endMicros;

    /** Breaks ties between streams at one position. */
    final long serial;

    /** The pending or granted lease on the stream's interval, or null. */
    @Nullable
    Lease intervalLease;

    /** The pending or granted lease on the disk's bandwidth, or null. It is always null if the disk is unlimited. */
    @Nullable
    Lease diskLease;

    /** Null until the client has its answer, and again after the stream has ended. */
    @Nullable
    Source source;

    /** The hosts between which the interval is being filled, or null if it needs no video from another host. */
    IntervalFeeds.@Nullable Feed feed;
    /** What this stream currently adds to the gauges, or null if it is not counted. */
    IntervalMetrics.@Nullable Contribution contribution;

    StreamState(Request request, long admittedMicros, long serial) {
        this.request = request;
        this.video = request.video().id();
        this.virtualStartMicros = admittedMicros - request.video().microsOf(request.fromByte());
        this.endMicros = virtualStartMicros + request.video().lengthMicros();
        this.serial = serial;
    }

    /** Returns the media time at which the primary admitted the stream. */
    long admittedMicros() {
        return virtualStartMicros + request.video().microsOf(request.fromByte());
    }

    long bitsPerSecond() {
        return request.video().bitsPerSecond();
    }

    /** Returns the size of the interval between this stream and one ahead of it, which is at least one byte. */
    long bytesBehind(StreamState ahead) {
        return Math.max(1, Video.bytesIn(virtualStartMicros - ahead.virtualStartMicros, bitsPerSecond()));
    }

    String describe(Deployment deployment) {
        String from = source == null
                ? "with no source yet"
                : "from " + source.holder().map(deployment::nameOf).orElse("the disk");
        return "request " + request.id() + " (video " + video + " " + from + ")";
    }
}
