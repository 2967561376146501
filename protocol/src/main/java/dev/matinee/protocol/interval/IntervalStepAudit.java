package dev.matinee.protocol.interval;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.lease.ReservationAudit;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.ReservationParty;
import dev.matinee.protocol.runtime.ServerStep;
import dev.matinee.protocol.runtime.StepAudit;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;

/**
 * The invariants of interval caching that hold at every step. Beyond those of the {@link ReservationAudit}, a grantor's
 * allocator agrees with its leases, every lease belongs to a stream, every stream has what its source needs, and every
 * interval reaches exactly to the stream ahead.
 */
final class IntervalStepAudit implements StepAudit, ReservationAudit.Rules {
    private final boolean diskIsLimited;
    private final ReservationAudit reservations = new ReservationAudit(this);

    IntervalStepAudit(IntervalDeployment deployment) {
        this.diskIsLimited = deployment.diskBitsPerSecond().isPresent();
    }

    @Override
    public void check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        reservations.check(step, servers, violations);
        Server server = requireNonNull(servers.get(step.server()));
        if (!IntervalParty.of(server).grantor().accountsForAllocator()) {
            violations.accept("has more or less in use than its leases add up to");
        }
        if (step.sentToDownServer(IntervalMessage.Route.class)) {
            violations.accept("routes a request to a host that it believes to be down");
        }
        if (server instanceof IntervalHost host) {
            checkStreams(host.primary(), violations);
            if (host.hasUndeliveredMessages()) {
                violations.accept("has left a message to itself undelivered");
            }
            if (step.closedRequest().flatMap(host.primary().registry()::find).isPresent()) {
                violations.accept("goes on with a stream that its viewer has closed");
            }
        }
    }

    private void checkStreams(Primary primary, Consumer<String> violations) {
        int leasesOfStreams = 0;
        StreamState ahead = null;
        for (StreamState stream : primary.registry().all()) {
            leasesOfStreams += (stream.intervalLease == null ? 0 : 1) + (stream.diskLease == null ? 0 : 1);
            if (lacksLease(stream)) {
                violations.accept("has a stream that neither has a lease nor has asked for one");
            }
            if (ignoresGrant(stream)) {
                violations.accept("has a stream that does not play from what it has been granted");
            }
            if (ahead != null && missesStreamAhead(stream, ahead)) {
                violations.accept("has an interval that does not reach exactly to the stream ahead");
            }
            ahead = stream;
        }
        if (leasesOfStreams != primary.leases().byId().size()) {
            violations.accept("has leases that do not match those of its streams");
        }
    }

    /** Only a stream that reads an unlimited disk needs no lease. */
    private boolean lacksLease(StreamState stream) {
        return stream.intervalLease == null
                && stream.diskLease == null
                && (diskIsLimited || !StreamState.Source.DISK.equals(stream.source));
    }

    /** A stream whose interval is granted plays from that, and has no use for the disk. */
    private static boolean ignoresGrant(StreamState stream) {
        ServerId intervalHolder = stream.intervalLease == null ? null : stream.intervalLease.holder;
        if (intervalHolder != null) {
            return stream.diskLease != null
                    || !new StreamState.Source(Optional.of(intervalHolder)).equals(stream.source);
        }
        return stream.diskLease != null
                && stream.diskLease.holder != null
                && !StreamState.Source.DISK.equals(stream.source);
    }

    /** A trace can give one video several sizes. Such streams end out of order, so they are not compared. */
    private static boolean missesStreamAhead(StreamState stream, StreamState ahead) {
        return stream.intervalLease != null
                && ahead.request.video().equals(stream.request.video())
                && stream.intervalLease.request.amount() != stream.bytesBehind(ahead);
    }

    @Override
    public void onStateLost(ServerId server) {
        reservations.onStateLost(server);
    }

    @Override
    public ReservationParty partyOf(Server server) {
        return IntervalParty.of(server);
    }

    @Override
    public Optional<ReservationId> releasedBy(Message message) {
        return message instanceof IntervalMessage.Release release ? Optional.of(release.claim()) : Optional.empty();
    }

    @Override
    public Optional<ReservationId> revokedBy(Message message) {
        return message instanceof IntervalMessage.Evicted evicted ? Optional.of(evicted.claim()) : Optional.empty();
    }

    @Override
    public boolean isRefusal(Message message) {
        return message instanceof IntervalMessage.Declined;
    }

    @Override
    public boolean hasOneHolder() {
        return true;
    }
}
