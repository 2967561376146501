package dev.matinee.protocol.interval;

import dev.matinee.protocol.interval.StreamState.Source;
import dev.matinee.protocol.lease.ExpiringMap;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A host's role as the primary of some streams. It finds a source for each stream, answers the client, and finds a new
 * source if the first is lost. A stream tries for an interval first, and then for the disk.
 *
 * <p>A stream's interval reaches to the nearest stream ahead of it in the same video. A stream that starts between two
 * others splits their interval, and a stream that ends early merges the intervals on its two sides. In both cases the
 * stream behind releases its interval, and requests one of the new size. After a merge it does so only if it had an
 * interval, or had asked for one.
 */
final class Primary {
    /** A stream has played to its end. */
    record StreamEnd(long requestId) implements Timer {}

    /**
     * A stream that is playing, or is waiting for its first source.
     *
     * @param holder the host from whose memory the stream plays, or null if it reads the disk or is not answered yet
     */
    record SavedStream(
            Request request,
            long admittedMicros,
            boolean answered,
            @Nullable ServerId holder) implements SavedItem {}

    /** A request that must be ignored if it is repeated before this media time. */
    record SavedAdmission(long requestId, long untilMicros) implements SavedItem {}

    private final IntervalDeployment deployment;
    private final Context context;
    private final HostSelector hostSelector;
    private final LeaseRequester leases;
    private final StreamRegistry registry = new StreamRegistry();
    private final IntervalFeeds feeds;
    private final IntervalMetrics metrics;

    /** The ids of admitted requests, even if refused or closed since, so that a repeat starts no second stream. */
    private final ExpiringMap<Long, Boolean> admitted;

    private long nextSerial;

    Primary(IntervalDeployment deployment, Context context, HostSelector hostSelector, HintedSender sender) {
        this.deployment = deployment;
        this.context = context;
        this.hostSelector = hostSelector;
        this.admitted = new ExpiringMap<>(deployment.hosts().size());
        this.leases = new LeaseRequester(deployment, context, hostSelector, sender, this::onGranted, this::onLost);
        this.feeds = new IntervalFeeds(deployment, context, registry);
        this.metrics = new IntervalMetrics(context, deployment.cachedStreamGauges());
    }

    /** Registers a stream for the request and starts to look for its source. A repeated request is ignored. */
    void admit(Request request) {
        if (admitted.get(request.id()) != null) {
            return;
        }
        StreamState stream = register(request, context.nowMicros());
        admitted.put(request.id(), true, context.nowMicros(), stream.endMicros);
        // Shrink the interval of the stream behind first, so that a split needs no more memory than was in use.
        registry.following(stream).ifPresent(behind -> requestInterval(behind, null));
        requestInterval(stream, null);
    }

    private StreamState register(Request request, long admittedMicros) {
        StreamState stream = new StreamState(request, admittedMicros, nextSerial++);
        registry.add(stream);
        context.setAlarm(new StreamEnd(request.id()), stream.endMicros);
        return stream;
    }

    /**
     * Releases the stream's interval, if any, and requests one that reaches to the stream now ahead. If none can be
     * requested, the stream turns to the disk. The new interval goes to the holder of the old one if it fits in the
     * memory that this holder gets back.
     *
     * @param merged the just released interval of a stream ahead that ended early, or null if this is not a merge
     */
    private void requestInterval(StreamState stream, @Nullable Lease merged) {
        ServerId holder = stream.intervalLease == null ? null : stream.intervalLease.holder;
        long releasedBytes = Stream.of(stream.intervalLease, merged)
                .filter(lease -> lease != null && holder != null && holder.equals(lease.holder))
                .mapToLong(lease -> lease.request.amount())
                .sum();
        releaseInterval(stream);
        registry.preceding(stream)
                // A trace can give one video several sizes, and a shorter stream cannot supply a longer one.
                .filter(ahead -> ahead.request.video().sizeBytes()
                        >= stream.request.video().sizeBytes())
                .map(stream::bytesBehind)
                .ifPresent(bytes ->
                        offerInterval(stream, bytes, Optional.ofNullable(bytes <= releasedBytes ? holder : null)));
        if (stream.intervalLease == null) {
            requestDisk(stream);
        }
    }

    /** Offers an interval to {@code staysAt} alone if that is present, and otherwise as the forwarding policy says. */
    private void offerInterval(StreamState stream, long bytes, Optional<ServerId> staysAt) {
        staysAt.or(() -> hostSelector.firstHostFor(
                        stream.request.video(),
                        bytes,
                        () -> feeds.hostAheadOf(stream).orElseThrow()))
                .ifPresent(host -> {
                    if (!host.equals(context.self())) {
                        context.count(IntervalMetrics.FORWARDS);
                    }
                    boolean forwardable = staysAt.isEmpty() && hostSelector.forwardsInChains();
                    long order = forwardable ? hostSelector.chainOrderFor(stream.request.video()) : 0;
                    stream.intervalLease = leases.open(stream, host, bytes, order, forwardable);
                });
    }

    /** Plays the stream from the disk if that is unlimited or already leased, and otherwise asks for a lease on it. */
    private void requestDisk(StreamState stream) {
        if (deployment.diskBitsPerSecond().isEmpty() || (stream.diskLease != null && stream.diskLease.holder != null)) {
            playFrom(stream, Source.DISK);
        } else if (stream.diskLease == null) {
            stream.diskLease = leases.open(stream, deployment.disk(), stream.bitsPerSecond(), 0, false);
        }
    }

    private void onGranted(Lease lease) {
        if (lease.equals(lease.stream.intervalLease)) {
            releaseDisk(lease.stream);
            playFrom(lease.stream, new Source(Optional.of(lease.grantor())));
        } else {
            playFrom(lease.stream, Source.DISK);
        }
    }

    /** Falls back from a lost interval to the disk. A stream that is left with no lease is refused or interrupted. */
    private void onLost(Lease lease) {
        StreamState stream = lease.stream;
        if (lease.equals(stream.intervalLease)) {
            stream.intervalLease = null;
            requestDisk(stream);
            return;
        }
        stream.diskLease = null;
        if (stream.intervalLease == null) {
            long id = stream.request.id();
            context.reply(
                    stream.source == null
                            ? new Reply.Answer(id, IntervalOutcome.REFUSED, 0)
                            : new Reply.Interrupted(id));
            endEarly(stream);
        }
    }

    /** Sets the stream's source, and sends the client its answer or, if it moves into or out of the cache, a notice. */
    private void playFrom(StreamState stream, Source source) {
        long id = stream.request.id();
        if (stream.source == null) {
            context.reply(
                    source.isCached()
                            ? new Reply.Answer(id, IntervalOutcome.CACHED, stream.request.wantedBytes())
                            : new Reply.Answer(id, IntervalOutcome.DISK, 0));
        } else if (stream.source.isCached() != source.isCached()) {
            context.reply(new Reply.Switched(id, source.isCached()));
        }
        stream.source = source;
        onSourceChanged(stream);
    }

    /** The stream behind is affected too, because its interval is filled from wherever this stream's bytes are. */
    private void onSourceChanged(StreamState stream) {
        updateFeed(stream);
        registry.following(stream).ifPresent(this::updateFeed);
    }

    private void updateFeed(StreamState stream) {
        feeds.update(stream);
        metrics.update(stream);
    }

    /** Gives up an interval that cannot be filled, because the network has no room for its feed. Hinted forwarding then
     * offers it to the host that would have sent the feed.
     */
    void onFeedRefused(long requestId, IntervalFeeds.Feed feed) {
        registry.find(requestId).filter(stream -> feed.equals(stream.feed)).ifPresent(stream -> {
            context.recovered(IntervalRecovery.FEED_REFUSED);
            long bytes = stream.intervalLease == null ? Long.MAX_VALUE : stream.intervalLease.request.amount();
            releaseInterval(stream);
            if (hostSelector.onFeedRefused() && hostSelector.hasRoom(feed.from(), stream.request.video(), bytes)) {
                offerInterval(stream, bytes, Optional.of(feed.from()));
            } else {
                requestDisk(stream);
            }
        });
    }

    void onClose(long requestId) {
        registry.find(requestId).ifPresent(this::endEarly);
    }

    private void endEarly(StreamState stream) {
        Lease releasedInterval = stream.intervalLease;
        releaseInterval(stream);
        releaseDisk(stream);
        remove(stream);
        registry.following(stream)
                .filter(behind -> behind.intervalLease != null)
                .ifPresent(behind -> requestInterval(behind, releasedInterval));
    }

    /**
     * Removes a stream that has played to its end. The stream behind keeps its interval, which holds exactly the part
     * of the video that it has left to play.
     */
    void onEnd(long requestId) {
        StreamState stream = registry.find(requestId).orElseThrow();
        if (stream.source == null) {
            // The stream's playing time ran out before a source was found, and the client still needs an answer.
            boolean limited = deployment.diskBitsPerSecond().isPresent();
            context.reply(new Reply.Answer(requestId, limited ? IntervalOutcome.REFUSED : IntervalOutcome.DISK, 0));
        }
        Stream.of(stream.intervalLease, stream.diskLease)
                .filter(Objects::nonNull)
                .forEach(leases::forget);
        remove(stream);
    }

    private void remove(StreamState stream) {
        registry.remove(stream);
        context.cancel(new StreamEnd(stream.request.id()));
        stream.source = null;
        onSourceChanged(stream);
    }

    private void releaseInterval(StreamState stream) {
        if (stream.intervalLease != null) {
            leases.release(stream.intervalLease);
            stream.intervalLease = null;
        }
    }

    private void releaseDisk(StreamState stream) {
        if (stream.diskLease != null) {
            leases.release(stream.diskLease);
            stream.diskLease = null;
        }
    }

    /** Saves the streams in the registry's order, so that the successor's serial numbers break ties in the same way. */
    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        for (StreamState stream : registry.all()) {
            ServerId holder =
                    stream.source == null ? null : stream.source.holder().orElse(null);
            items.add(new SavedStream(stream.request, stream.admittedMicros(), stream.source != null, holder));
        }
        admitted.entries().forEach(entry -> items.add(new SavedAdmission(entry.key(), entry.untilMicros())));
        items.addAll(leases.save());
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedStream saved) {
                StreamState stream = register(saved.request(), saved.admittedMicros());
                stream.source = saved.answered() ? new Source(Optional.ofNullable(saved.holder())) : null;
                onSourceChanged(stream);
            } else if (item instanceof SavedAdmission admission) {
                admitted.restore(admission.requestId(), true, admission.untilMicros());
            }
        }
        leases.restore(items, registry);
    }

    LeaseRequester leases() {
        return leases;
    }

    StreamRegistry registry() {
        return registry;
    }
}
