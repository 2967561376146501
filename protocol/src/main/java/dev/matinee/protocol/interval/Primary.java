package dev.matinee.protocol.interval;

import dev.matinee.protocol.claim.Recollection;
import dev.matinee.protocol.interval.Playback.Source;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a source for each stream that this host is primary for, and a new one when that is lost.
 *
 * <p>A stream needs the interval up to the stream ahead of it. When a stream appears between two others, their
 * interval splits, and when it goes early, its two intervals merge: in both cases the stream behind simply seeks its
 * interval again.
 */
final class Primary {
    /** A stream has played to its end. */
    record StreamEnd(long requestId) implements Timer {}

    private final IntervalDeployment settings;
    private final Context context;
    private final Router router;
    private final Leases leases;
    private final Registry registry = new Registry();
    private final Census census;

    /** Requests that were taken on, even if refused or closed since, so that a repeat starts no second stream. */
    private final Recollection<Long, Boolean> taken;

    private long streams;

    Primary(IntervalDeployment settings, Context context, Router router, Post post) {
        this.settings = settings;
        this.context = context;
        this.router = router;
        this.taken = new Recollection<>(settings.hosts().size());
        this.leases = new Leases(settings, context, router, post, this::onGranted, this::onLost);
        this.census = new Census(context, registry, settings.cachedAt());
    }

    void admit(Request request) {
        if (taken.get(request.id()) != null) {
            return;
        }
        Playback stream = new Playback(request, context.nowMicros(), streams++);
        taken.put(request.id(), true, context.nowMicros(), stream.endMicros);
        registry.add(stream);
        context.setAlarm(new StreamEnd(request.id()), stream.endMicros);
        // The interval behind shrinks first, so that a split needs no more space than there was.
        registry.following(stream).ifPresent(behind -> seekInterval(behind, null));
        seekInterval(stream, null);
    }

    /** An interval stays with its host if it fits in what that host gets back: its old self, and a merged one. */
    private void seekInterval(Playback stream, @Nullable Lease merged) {
        ServerId holder = stream.interval == null ? null : stream.interval.holder;
        long bytesBack = Stream.of(stream.interval, merged)
                .filter(lease -> lease != null && holder != null && holder.equals(lease.holder))
                .mapToLong(lease -> lease.terms.amount())
                .sum();
        releaseInterval(stream);
        registry.preceding(stream)
                // A trace can give one video several sizes, and a shorter stream cannot feed a longer one.
                .filter(ahead -> ahead.request.video().sizeBytes()
                        >= stream.request.video().sizeBytes())
                .map(stream::bytesBehind)
                .ifPresent(
                        bytes -> offerInterval(stream, bytes, Optional.ofNullable(bytes <= bytesBack ? holder : null)));
        if (stream.interval == null) {
            seekDisk(stream);
        }
    }

    private void offerInterval(Playback stream, long bytes, Optional<ServerId> staysAt) {
        staysAt.or(() -> router.firstFor(stream.request.video(), bytes)).ifPresent(host -> {
            if (!host.equals(context.self())) {
                context.count(Census.FORWARDS);
            }
            boolean forwardable = staysAt.isEmpty() && router.forwardsInChains();
            long order = forwardable ? router.orderFor(stream.request.video()) : 0;
            stream.interval = leases.open(stream, host, bytes, order, forwardable);
        });
    }

    private void seekDisk(Playback stream) {
        if (settings.diskBitsPerSecond().isEmpty() || (stream.disk != null && stream.disk.holder != null)) {
            play(stream, Source.DISK);
        } else if (stream.disk == null) {
            stream.disk = leases.open(stream, settings.disk(), stream.bitsPerSecond(), 0, false);
        }
    }

    private void onGranted(Lease lease) {
        if (lease.equals(lease.stream.interval)) {
            releaseDisk(lease.stream);
            play(lease.stream, new Source(Optional.of(lease.keeper())));
        } else {
            play(lease.stream, Source.DISK);
        }
    }

    private void onLost(Lease lease) {
        Playback stream = lease.stream;
        if (lease.equals(stream.interval)) {
            stream.interval = null;
            seekDisk(stream);
            return;
        }
        stream.disk = null;
        if (stream.interval == null) {
            long id = stream.request.id();
            context.reply(
                    stream.source == null
                            ? new Reply.Answer(id, IntervalOutcome.REFUSED, 0)
                            : new Reply.Interrupted(id));
            endEarly(stream);
        }
    }

    private void play(Playback stream, Source source) {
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
        census.recount(stream);
    }

    void onClose(long requestId) {
        registry.find(requestId).ifPresent(this::endEarly);
    }

    private void endEarly(Playback stream) {
        Lease own = stream.interval;
        releaseInterval(stream);
        releaseDisk(stream);
        remove(stream);
        registry.following(stream)
                .filter(behind -> behind.interval != null)
                .ifPresent(behind -> seekInterval(behind, own));
    }

    /** The stream behind keeps its interval, which holds just what it has left to play. */
    void onEnd(long requestId) {
        Playback stream = registry.find(requestId).orElseThrow();
        if (stream.source == null) {
            // The video was shorter than the search for its source.
            boolean limited = settings.diskBitsPerSecond().isPresent();
            context.reply(new Reply.Answer(requestId, limited ? IntervalOutcome.REFUSED : IntervalOutcome.DISK, 0));
        }
        Stream.of(stream.interval, stream.disk).filter(Objects::nonNull).forEach(leases::forget);
        remove(stream);
    }

    private void remove(Playback stream) {
        registry.remove(stream);
        context.cancel(new StreamEnd(stream.request.id()));
        stream.source = null;
        census.recount(stream);
    }

    private void releaseInterval(Playback stream) {
        if (stream.interval != null) {
            leases.release(stream.interval);
            stream.interval = null;
        }
    }

    private void releaseDisk(Playback stream) {
        if (stream.disk != null) {
            leases.release(stream.disk);
            stream.disk = null;
        }
    }

    Leases leases() {
        return leases;
    }
}
