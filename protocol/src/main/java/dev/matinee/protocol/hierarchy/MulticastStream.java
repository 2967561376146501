package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The viewers at one proxy who share a stream. The same object represents them while they wait as a batch, while their
 * path is being reserved, and while the stream plays.
 */
final class MulticastStream {
    /** One viewer's request, and the media time at which the proxy received it. */
    record Subscriber(Request request, long askedMicros) {}

    /** The request that opened the stream, which gives the video and the starting position for all subscribers. */
    final Request firstRequest;

    /** The present subscribers, by request id. */
    final Map<Long, Subscriber> subscribers = new LinkedHashMap<>();

    /** The id of the latest attempt to reserve a path, or null before the first. */
    @Nullable
    ReservationId reservationId;

    /** The servers from the proxy up to the source. It is empty until the latest attempt is granted. */
    List<ServerId> path = List.of();

    /** How many seeks have been started since the last grant. */
    int tries;

    /** The media time at which the batch closes or, once the stream has been started, at which the video ends. */
    long endMicros;

    /** Null until the viewers have their answers. */
    @Nullable
    HierarchyOutcome outcome;

    MulticastStream(Request firstRequest) {
        this.firstRequest = firstRequest;
    }

    /**
     * Returns whether the stream starts at the first byte. Only such a stream earns revenue and counts as demand. Any
     * other continues a video that was paid for before.
     */
    boolean isFromTheStart() {
        return firstRequest.fromByte() == 0;
    }

    String describe(Deployment deployment) {
        String source = path.isEmpty() ? "with no path yet" : "from " + deployment.nameOf(path.get(path.size() - 1));
        return "video " + firstRequest.video().id() + " " + source + " to requests " + subscribers.keySet();
    }
}
