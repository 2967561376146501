package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Release;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Seek;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Started;
import dev.matinee.protocol.hierarchy.MulticastStream.Subscriber;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the streams of one proxy. It seeks a path for each stream, answers the subscribers, seeks another path if the
 * first breaks, and releases the path when the video ends or the last subscriber leaves.
 */
final class MulticastStreams {
    /** A seek has been neither granted nor rejected in time. */
    record SeekTimeout(ReservationId claim) implements Timer {}

    /** The video has played to its end. */
    record StreamEnd(ReservationId claim) implements Timer {}

    /** A {@link MulticastStream} that is playing or is waiting for a grant, without its subscribers. */
    record SavedStream(
            ReservationId claim,
            Request firstRequest,
            List<ServerId> path,
            int tries,
            long endMicros,
            @Nullable HierarchyOutcome outcome)
            implements SavedItem {}

    /** A subscriber of the stream with this reservation id. */
    record SavedSubscriber(ReservationId claim, Subscriber subscriber) implements SavedItem {}

    /** The serial number of the latest seek. The successor counts on from it, so a move changes no message's size. */
    record SavedSerial(long lastSerial) implements SavedItem {}

    private static final int MAX_TRIES = 3;

    private final HierarchyDeployment deployment;
    private final Context context;
    private final HierarchySender sender;
    private final List<ServerId> selfAndAncestors;
    private final Map<ReservationId, MulticastStream> byReservation = new LinkedHashMap<>();

    /** The stream of each subscriber that has had its answer, by request id. */
    private final Long2ObjectMap<MulticastStream> byRequest = new Long2ObjectOpenHashMap<>();

    /** A read-only view of the set that the {@link PathReserver} keeps up to date. */
    private final Set<ServerId> ancestorsUp;

    private long lastSerial;

    MulticastStreams(
            HierarchyDeployment deployment, Context context, HierarchySender sender, Set<ServerId> ancestorsUp) {
        this.ancestorsUp = ancestorsUp;
        this.deployment = deployment;
        this.context = context;
        this.sender = sender;
        this.selfAndAncestors = Stream.concat(
                        Stream.of(context.self()), deployment.ancestorsOf(context.self()).stream())
                .toList();
    }

    void start(MulticastStream stream) {
        stream.endMicros =
                context.nowMicros() + stream.firstRequest.video().microsOf(stream.firstRequest.wantedBytes());
        seek(stream, stream.isFromTheStart() ? stream.subscribers.size() : 0);
    }

    /**
     * Starts one attempt to reserve a path. Each attempt has a new id, so that a late reply to an earlier attempt
     * cannot be mistaken for the reply to this one.
     */
    private void seek(MulticastStream stream, int viewersToCount) {
        ReservationId reservationId = new ReservationId(context.self(), context.incarnation(), ++lastSerial);
        stream.reservationId = reservationId;
        stream.path = List.of();
        stream.tries++;
        byReservation.put(reservationId, stream);
        sender.send(
                context.self(),
                new Seek(
                        reservationId,
                        stream.firstRequest.video(),
                        viewersToCount,
                        stream.tries - 1,
                        stream.endMicros,
                        List.of()));
        awaitGrant(reservationId);
    }

    private void awaitGrant(ReservationId reservationId) {
        context.setTimeout(new SeekTimeout(reservationId), deployment.seekTimeoutMicros(context.self()));
    }

    void onTimeout(ReservationId reservationId) {
        MulticastStream stream = abandon(reservationId);
        if (stream.tries < MAX_TRIES) {
            context.recovered(HierarchyRecovery.SEEK_REPEATED);
            seek(stream, 0);
        } else {
            fail(stream);
        }
    }

    void onGranted(Grant grant) {
        MulticastStream stream = byReservation.get(grant.claim());
        if (stream == null) {
            release(grant.claim(), grant.path());
            return;
        }
        if (!ancestorsUp.containsAll(grant.path().subList(1, grant.path().size()))) {
            // A server on the path is already reported as down, so there would be no further report if it really
            // failed. Treat the attempt as unanswered.
            onTimeout(grant.claim());
            return;
        }
        stream.path = grant.path();
        stream.tries = 0;
        context.cancel(new SeekTimeout(grant.claim()));
        context.setAlarm(new StreamEnd(grant.claim()), stream.endMicros);
        ServerId source = grant.path().get(grant.path().size() - 1);
        HierarchyOutcome outcome = outcomeFrom(source);
        if (stream.outcome == null) {
            beginPlayback(stream, grant, source, outcome);
        } else if (stream.outcome.isHit() != outcome.isHit()) {
            stream.subscribers.keySet().forEach(id -> context.reply(new Reply.Switched(id, outcome.isHit())));
        }
        stream.outcome = outcome;
    }

    private HierarchyOutcome outcomeFrom(ServerId source) {
        if (source.equals(HierarchyDeployment.ROOT)) {
            return HierarchyOutcome.ROOT;
        }
        return source.equals(context.self()) ? HierarchyOutcome.PROXY : HierarchyOutcome.HOST;
    }

    /** Answers the subscribers after the stream's first grant, and records the revenue. */
    private void beginPlayback(MulticastStream stream, Grant grant, ServerId source, HierarchyOutcome outcome) {
        for (Subscriber subscriber : stream.subscribers.values()) {
            long id = subscriber.request().id();
            byRequest.put(id, stream);
            context.reply(new Reply.Answer(
                    id, outcome, outcome.isHit() ? subscriber.request().wantedBytes() : 0));
            if (stream.isFromTheStart()) {
                HierarchyMetrics.recordSale(
                        context, grant.copy(), deployment.vertex(source).level(), subscriber.askedMicros());
            }
        }
        if (stream.isFromTheStart()) {
            context.count(HierarchyMetrics.STREAMS);
            if (deployment.keepsPassingVideos()) {
                grant.path()
                        .subList(0, grant.path().size() - 1)
                        .forEach(server -> sender.send(server, new Started(grant.claim())));
            }
        }
    }

    void onRejected(ReservationId reservationId) {
        MulticastStream stream = byReservation.get(reservationId);
        // If the network duplicates a seek, one copy can be rejected after the other has been granted.
        if (stream != null && stream.path.isEmpty()) {
            forget(reservationId);
            fail(stream);
        }
    }

    /** Rejects the subscribers of a stream that has no path, or interrupts them if they were already playing. */
    private void fail(MulticastStream stream) {
        for (long id : stream.subscribers.keySet()) {
            byRequest.remove(id);
            context.reply(
                    stream.outcome == null
                            ? new Reply.Answer(id, HierarchyOutcome.REJECTED, 0)
                            : new Reply.Interrupted(id));
        }
    }

    void onRevoked(ServerId from, ReservationId reservationId) {
        if (byReservation.containsKey(reservationId)) {
            reroute(reservationId);
        } else {
            sender.send(from, new Release(reservationId));
        }
    }

    /**
     * Seeks a new path for each stream that passes an ancestor which has gone down. Every pending attempt is replaced
     * too, because its grant may have passed that ancestor before the ancestor lost its state.
     */
    void onDown(ServerId server) {
        if (selfAndAncestors.contains(server)) {
            paths().forEach((reservationId, path) -> {
                if (path.isEmpty() || path.contains(server)) {
                    reroute(reservationId);
                }
            });
        }
    }

    private void reroute(ReservationId reservationId) {
        context.recovered(HierarchyRecovery.STREAM_REROUTED);
        seek(abandon(reservationId), 0);
    }

    void onClose(long requestId) {
        MulticastStream stream = byRequest.remove(requestId);
        if (stream != null) {
            stream.subscribers.remove(requestId);
            if (stream.subscribers.isEmpty()) {
                abandon(requireNonNull(stream.reservationId));
            }
        }
    }

    void onEnd(ReservationId reservationId) {
        abandon(reservationId).subscribers.keySet().forEach(id -> byRequest.remove((long) id));
    }

    /**
     * Ends an attempt, releases its reservations, and returns its stream. Without a grant the path is unknown and any
     * ancestor may have reserved, so all of them get a release.
     */
    private MulticastStream abandon(ReservationId reservationId) {
        MulticastStream stream = forget(reservationId);
        release(reservationId, stream.path.isEmpty() ? selfAndAncestors : stream.path);
        return stream;
    }

    private MulticastStream forget(ReservationId reservationId) {
        context.cancel(new SeekTimeout(reservationId));
        context.cancel(new StreamEnd(reservationId));
        return requireNonNull(byReservation.remove(reservationId));
    }

    private void release(ReservationId reservationId, List<ServerId> servers) {
        servers.forEach(server -> sender.send(server, new Release(reservationId)));
    }

    List<SavedItem> handOver() {
        List<SavedItem> items = new ArrayList<>();
        items.add(new SavedSerial(lastSerial));
        byReservation.forEach((claim, stream) -> {
            items.add(new SavedStream(
                    claim, stream.firstRequest, stream.path, stream.tries, stream.endMicros, stream.outcome));
            stream.subscribers.values().forEach(subscriber -> items.add(new SavedSubscriber(claim, subscriber)));
        });
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedSerial serial) {
                lastSerial = serial.lastSerial();
            } else if (item instanceof SavedStream stream) {
                restoreStream(stream);
            } else if (item instanceof SavedSubscriber subscriber) {
                restoreSubscriber(subscriber);
            }
        }
    }

    private void restoreStream(SavedStream saved) {
        MulticastStream stream = new MulticastStream(saved.firstRequest());
        stream.reservationId = saved.claim();
        stream.path = saved.path();
        stream.tries = saved.tries();
        stream.endMicros = saved.endMicros();
        stream.outcome = saved.outcome();
        byReservation.put(saved.claim(), stream);
        if (stream.path.isEmpty()) {
            awaitGrant(saved.claim());
        } else {
            context.setAlarm(new StreamEnd(saved.claim()), stream.endMicros);
        }
    }

    private void restoreSubscriber(SavedSubscriber saved) {
        MulticastStream stream = requireNonNull(byReservation.get(saved.claim()));
        long id = saved.subscriber().request().id();
        stream.subscribers.put(id, saved.subscriber());
        if (stream.outcome != null) {
            byRequest.put(id, stream);
        }
    }

    /** Returns a copy of the path of each stream. The path is empty for a stream that is waiting for a grant. */
    Map<ReservationId, List<ServerId>> paths() {
        Map<ReservationId, List<ServerId>> paths = new LinkedHashMap<>();
        byReservation.forEach((reservationId, stream) -> paths.put(reservationId, stream.path));
        return paths;
    }

    boolean isPlaying(long requestId) {
        return byRequest.containsKey(requestId);
    }

    /** Returns a read-only view of the streams that are playing or are waiting for a grant. */
    Map<ReservationId, MulticastStream> byReservation() {
        return Collections.unmodifiableMap(byReservation);
    }
}
