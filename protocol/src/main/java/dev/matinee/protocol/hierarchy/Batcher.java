package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.hierarchy.MulticastStream.Subscriber;
import dev.matinee.protocol.lease.ExpiringMap;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Groups a proxy's requests for the same video into batches, each of which then shares one multicast stream. A batch
 * opens with a video's first request, and starts to play one batching interval later.
 *
 * <p>A request gets a stream of its own at once if it starts in mid-video, or if {@code hierarchy.multicast} does not
 * apply to its video.
 */
final class Batcher {
    /** The batching interval of this video's batch is over. */
    record BatchDue(long video) implements Timer {}

    /** A viewer has waited for its batch for as long as {@code hierarchy.patience} allows. */
    record GiveUp(long video, long requestId) implements Timer {}

    /** A batch that is still collecting requests, without its viewers. */
    record SavedBatch(Request firstRequest, long dueMicros) implements SavedItem {}

    /** A viewer who waits in the batch of its video. */
    record SavedWaitingViewer(Subscriber subscriber) implements SavedItem {}

    /** A request that must be ignored if it is repeated before this media time. */
    record SavedSeenRequest(long requestId, long untilMicros) implements SavedItem {}

    private final HierarchyDeployment deployment;
    private final Context context;
    private final ReplicaManager replicas;
    private final Consumer<MulticastStream> startStream;

    /** The open batches by video, in the order in which they fall due. */
    private final Long2ObjectMap<MulticastStream> batches = new Long2ObjectLinkedOpenHashMap<>();

    /** The ids of recent requests. A client that tries again may reach the same proxy, and must not get two streams. */
    private final ExpiringMap<Long, Boolean> seenRequests = new ExpiringMap<>();

    Batcher(
            HierarchyDeployment deployment,
            Context context,
            ReplicaManager replicas,
            Consumer<MulticastStream> startStream) {
        this.deployment = deployment;
        this.context = context;
        this.replicas = replicas;
        this.startStream = startStream;
    }

    void onRequest(Request request) {
        if (seenRequests.get(request.id()) != null) {
            return;
        }
        seenRequests.put(request.id(), true, context.nowMicros(), context.nowMicros() + Micros.MINUTE);
        Subscriber subscriber = new Subscriber(request, context.nowMicros());
        boolean stored = replicas.copyOf(request.video()).isPresent();
        if (request.fromByte() == 0 && deployment.batching().applies(stored)) {
            queue(subscriber);
        } else {
            MulticastStream unbatched = new MulticastStream(request);
            unbatched.subscribers.put(request.id(), subscriber);
            startStream.accept(unbatched);
        }
    }

    private void queue(Subscriber subscriber) {
        Request request = subscriber.request();
        long video = request.video().id();
        MulticastStream batch = batches.get(video);
        if (batch == null) {
            batch = open(request, context.nowMicros() + deployment.batching().intervalMicros());
            context.setAlarm(new BatchDue(video), batch.endMicros);
        }
        context.reply(new Reply.Queued(request.id()));
        join(batch, subscriber);
    }

    private MulticastStream open(Request firstRequest, long dueMicros) {
        MulticastStream batch = new MulticastStream(firstRequest);
        batch.endMicros = dueMicros;
        batches.put(firstRequest.video().id(), batch);
        return batch;
    }

    private void join(MulticastStream batch, Subscriber subscriber) {
        Request request = subscriber.request();
        batch.subscribers.put(request.id(), subscriber);
        if (deployment.patienceMicros() < batch.endMicros - subscriber.askedMicros()) {
            context.setAlarm(
                    new GiveUp(request.video().id(), request.id()),
                    subscriber.askedMicros() + deployment.patienceMicros());
        }
    }

    void onGiveUp(GiveUp giveUp) {
        MulticastStream batch = batches.get(giveUp.video());
        if (batch != null && batch.subscribers.remove(giveUp.requestId()) != null) {
            // No seek will include this viewer, but its request still counts towards the video's popularity.
            replicas.countRequests(batch.firstRequest.video(), 1, true);
            context.reply(new Reply.Answer(giveUp.requestId(), HierarchyOutcome.GAVE_UP, 0));
        }
    }

    void onDue(BatchDue due) {
        MulticastStream batch = requireNonNull(batches.remove(due.video()));
        if (!batch.subscribers.isEmpty()) {
            startStream.accept(batch);
        }
    }

    List<SavedItem> handOver() {
        List<SavedItem> items = new ArrayList<>();
        for (MulticastStream batch : batches.values()) {
            items.add(new SavedBatch(batch.firstRequest, batch.endMicros));
            batch.subscribers.values().forEach(subscriber -> items.add(new SavedWaitingViewer(subscriber)));
        }
        seenRequests.entries().forEach(entry -> items.add(new SavedSeenRequest(entry.key(), entry.untilMicros())));
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedBatch batch) {
                open(batch.firstRequest(), batch.dueMicros());
            } else if (item instanceof SavedWaitingViewer viewer) {
                long video = viewer.subscriber().request().video().id();
                join(requireNonNull(batches.get(video)), viewer.subscriber());
            } else if (item instanceof SavedSeenRequest seen) {
                seenRequests.restore(seen.requestId(), true, seen.untilMicros());
            }
        }
        // These alarms are set last, so that a viewer still gives up first if both times have passed during the move.
        for (MulticastStream batch : batches.values()) {
            context.setAlarm(new BatchDue(batch.firstRequest.video().id()), batch.endMicros);
        }
    }
}
