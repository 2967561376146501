package dev.matinee.protocol.interval;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.interval.IntervalCache;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.interval.IntervalDeployment.Forward;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Makes one host's choices among the hosts that it believes to be up: which is the primary for a request
 * ({@code interval.assign}), and which is offered an interval ({@code interval.forward}).
 */
final class HostSelector {
    /** After the network has refused a feed, hinted forwarding avoids new ones for this long. */
    private static final long CONGESTION_MICROS = 10 * Micros.MINUTE;

    private final IntervalDeployment deployment;
    private final Context context;
    private final IntervalCache<ReservationId> cache;
    private final HintTable hintTable;

    /** The hosts that are up, in order of id. This host is always among them. */
    private final List<ServerId> hostsUp = new ArrayList<>();

    /** The indexes of the servers that are up, including the disk. */
    private final BitSet serversUp = new BitSet();

    private final long maxCapacityBytes;
    private long congestedUntilMicros;

    HostSelector(
            IntervalDeployment deployment, Context context, IntervalCache<ReservationId> cache, HintTable hintTable) {
        this.maxCapacityBytes = Collections.max(deployment.hosts().capacityBytes());
        serversUp.set(context.self().index());
        this.deployment = deployment;
        this.context = context;
        this.cache = cache;
        this.hintTable = hintTable;
        hostsUp.add(context.self());
    }

    void setServerUp(ServerId server, boolean isUp) {
        serversUp.set(server.index(), isUp);
        int position = Collections.binarySearch(hostsUp, server);
        if (isUp && position < 0 && deployment.isHost(server)) {
            hostsUp.add(-position - 1, server);
        } else if (!isUp && position >= 0) {
            hostsUp.remove(position);
        }
    }

    boolean isUp(ServerId server) {
        return serversUp.get(server.index());
    }

    /**
     * Returns the request's primary. A host that the client has found to be down is skipped, even if this host still
     * believes that it is up.
     */
    ServerId primaryOf(Request request) {
        ServerId preferred = preferredPrimaryOf(request);
        if (preferred.equals(context.self()) || !request.avoid().contains(preferred)) {
            return preferred;
        }
        context.recovered(IntervalRecovery.PRIMARY_AVOIDED);
        return primaryAmong(
                hostsUp.stream()
                        .filter(host ->
                                host.equals(context.self()) || !request.avoid().contains(host))
                        .toList(),
                request);
    }

    private ServerId preferredPrimaryOf(Request request) {
        if (deployment.assign() == IntervalDeployment.Assign.SCOREBOARD) {
            ServerId winner = new ServerId(
                    deployment.scoreboard().topHostOf(request.video().id()));
            if (isUp(winner)) {
                return winner;
            }
        }
        return primaryAmong(hostsUp, request);
    }

    private ServerId primaryAmong(List<ServerId> candidates, Request request) {
        return switch (deployment.assign()) {
            case SCOREBOARD ->
                highestScoring(
                                candidates,
                                host -> deployment
                                        .scoreboard()
                                        .score(request.video().id(), host.index()))
                        .orElseThrow();
            // Requests are numbered as they reach the cluster, so all hosts follow one shared rotation.
            case ROUND_ROBIN -> candidates.get(Math.floorMod(request.id(), candidates.size()));
            case RANDOM -> candidates.get(context.random().nextInt(candidates.size()));
        };
    }

    /**
     * Returns the host to which this primary first offers an interval, or empty if the stream should go straight to the
     * disk. That is the primary itself, unless forwarding is hinted and the primary lacks the free memory. Then it is
     * the host with most room, provided that this is enough.
     *
     * <p>While the network is congested, hinted forwarding tries only the host of the stream ahead, where the interval
     * needs no feed, and then the primary. An interval that cannot be filled would evict another for nothing.
     */
    Optional<ServerId> firstHostFor(Video video, long bytes, Supplier<ServerId> hostAhead) {
        if (context.nowMicros() < congestedUntilMicros) {
            return Stream.of(hostAhead.get(), context.self())
                    .filter(host -> hasRoom(host, video, bytes))
                    .findFirst();
        }
        if (deployment.forward() != Forward.HINTED || bytes <= cache.freeBytes()) {
            return Optional.of(context.self());
        }
        long videoMicros = video.lengthMicros();
        int bestHost = context.self().index();
        long mostRoom = cache.roomBytes();
        // No host can have more room than the largest capacity, so finding that much ends the search early.
        for (int host = serversUp.nextSetBit(0);
                host >= 0 && host < deployment.hosts().size() && mostRoom < maxCapacityBytes;
                host = serversUp.nextSetBit(host + 1)) {
            long room = hintTable.roomOf(host, videoMicros);
            bestHost = room > mostRoom ? host : bestHost;
            mostRoom = Math.max(mostRoom, room);
        }
        return mostRoom >= bytes ? Optional.of(new ServerId(bestHost)) : Optional.empty();
    }

    /** Returns whether the host is up, and is believed to have room for an interval of this video. */
    boolean hasRoom(ServerId host, Video video, long bytes) {
        return isUp(host) && hintTable.roomOf(host.index(), video.lengthMicros()) >= bytes;
    }

    /** Notes that the network has refused a feed, and returns whether the forwarding policy reacts to that. */
    boolean onFeedRefused() {
        boolean reacts = deployment.forward() == Forward.HINTED;
        congestedUntilMicros = reacts ? context.nowMicros() + CONGESTION_MICROS : 0;
        return reacts;
    }

    /** Returns whether an offer goes from host to host until one takes it, as in the thesis. */
    boolean forwardsInChains() {
        return deployment.forward() != Forward.NONE && deployment.forward() != Forward.HINTED;
    }

    /** Returns the {@link LeaseRequest#order} for a new offer of an interval of this video. */
    long chainOrderFor(Video video) {
        return deployment.forward() == Forward.RANDOM ? context.random().nextInt() : video.id();
    }

    /**
     * Returns the host to which this one forwards an offer that it cannot take, or empty at the end of the chain. That
     * is the host with the next lower rank. Ranks fall strictly along a chain, so no host is tried twice, even if the
     * hosts disagree about who is up.
     */
    Optional<ServerId> nextHostFor(LeaseRequest leaseRequest) {
        ServerId primary = leaseRequest.claim().owner();
        double ceiling = primary.equals(context.self()) ? Double.POSITIVE_INFINITY : rank(leaseRequest, context.self());
        return highestScoring(hostsUp, host -> {
            double rank = rank(leaseRequest, host);
            return rank < ceiling && !host.equals(primary) ? rank : Double.NEGATIVE_INFINITY;
        });
    }

    /** Returns the host's rank in the offer's chain, highest first. Every host calculates the same ranks. */
    private double rank(LeaseRequest leaseRequest, ServerId host) {
        return switch (deployment.forward()) {
            case ROUND_ROBIN ->
                -Math.floorMod(
                        host.index() - leaseRequest.claim().owner().index(),
                        deployment.hosts().size());
            // The shift leaves 53 bits of the hash, which a double holds exactly.
            case RANDOM ->
                (double) (HashCommon.murmurHash3((leaseRequest.order() << Integer.SIZE) + host.index()) >>> 11);
            default -> deployment.scoreboard().score(leaseRequest.order(), host.index());
        };
    }

    /** Returns the host with the highest score. A score of negative infinity excludes a host. */
    private static Optional<ServerId> highestScoring(List<ServerId> hosts, ToDoubleFunction<ServerId> score) {
        ServerId best = null;
        double highestScore = Double.NEGATIVE_INFINITY;
        for (ServerId host : hosts) {
            double value = score.applyAsDouble(host);
            if (value > highestScore) {
                best = host;
                highestScore = value;
            }
        }
        return Optional.ofNullable(best);
    }
}
