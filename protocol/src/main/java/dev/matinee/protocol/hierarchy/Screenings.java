package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.claim.Claim;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Release;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Seek;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Started;
import dev.matinee.protocol.hierarchy.Screening.Guest;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A proxy's streams. It seeks a path for each, seeks another if that breaks, and releases it at the end. */
final class Screenings {
    /** Neither a grant nor a rejection has come. */
    record SeekTimeout(Claim claim) implements Timer {}

    /** The video has played to its end. */
    record StreamEnd(Claim claim) implements Timer {}

    private static final int TRIES = 3;

    private final HierarchyDeployment settings;
    private final Context context;
    private final Post post;
    private final List<ServerId> selfAndAncestors;
    private final Map<Claim, Screening> byClaim = new LinkedHashMap<>();
    private final Long2ObjectMap<Screening> byViewer = new Long2ObjectOpenHashMap<>();
    private final Set<ServerId> ancestorsUp;
    private long serial;

    Screenings(HierarchyDeployment settings, Context context, Post post, Set<ServerId> ancestorsUp) {
        this.ancestorsUp = ancestorsUp;
        this.settings = settings;
        this.context = context;
        this.post = post;
        this.selfAndAncestors = Stream.concat(Stream.of(context.self()), settings.ancestorsOf(context.self()).stream())
                .toList();
    }

    void start(Screening screening) {
        screening.endMicros = context.nowMicros() + screening.first.video().microsOf(screening.first.wantedBytes());
        seek(screening, screening.isFromTheStart() ? screening.guests.size() : 0);
    }

    /** Each try is a new claim, so that nothing left over from an earlier one can be taken for its answer. */
    private void seek(Screening screening, int viewersToCount) {
        Claim claim = new Claim(context.self(), context.incarnation(), ++serial);
        screening.claim = claim;
        screening.path = List.of();
        screening.tries++;
        byClaim.put(claim, screening);
        post.send(
                context.self(),
                new Seek(
                        claim,
                        screening.first.video(),
                        viewersToCount,
                        screening.tries - 1,
                        screening.endMicros,
                        List.of()));
        Network network = settings.network();
        context.setTimeout(
                new SeekTimeout(claim),
                network.timeoutMicros() + 2L * selfAndAncestors.size() * network.slowestMicros());
    }

    void onTimeout(Claim claim) {
        Screening screening = abandon(claim);
        if (screening.tries < TRIES) {
            context.recovered(HierarchyRecovery.SEEK_REPEATED);
            seek(screening, 0);
        } else {
            fail(screening);
        }
    }

    void onGranted(Grant grant) {
        Screening screening = byClaim.get(grant.claim());
        if (screening == null) {
            release(grant.claim(), grant.path());
            return;
        }
        if (!ancestorsUp.containsAll(grant.path().subList(1, grant.path().size()))) {
            // Were that server to die, this one would not be told again.
            onTimeout(grant.claim());
            return;
        }
        screening.path = grant.path();
        screening.tries = 0;
        context.cancel(new SeekTimeout(grant.claim()));
        context.setAlarm(new StreamEnd(grant.claim()), screening.endMicros);
        ServerId source = grant.path().get(grant.path().size() - 1);
        HierarchyOutcome outcome = outcomeFrom(source);
        if (screening.outcome == null) {
            begin(screening, grant, source, outcome);
        } else if (screening.outcome.isHit() != outcome.isHit()) {
            screening.guests.keySet().forEach(id -> context.reply(new Reply.Switched(id, outcome.isHit())));
        }
        screening.outcome = outcome;
    }

    private HierarchyOutcome outcomeFrom(ServerId source) {
        if (source.equals(HierarchyDeployment.ROOT)) {
            return HierarchyOutcome.ROOT;
        }
        return source.equals(context.self()) ? HierarchyOutcome.PROXY : HierarchyOutcome.HOST;
    }

    private void begin(Screening screening, Grant grant, ServerId source, HierarchyOutcome outcome) {
        for (Guest guest : screening.guests.values()) {
            long id = guest.request().id();
            byViewer.put(id, screening);
            context.reply(new Reply.Answer(
                    id, outcome, outcome.isHit() ? guest.request().wantedBytes() : 0));
            if (screening.isFromTheStart()) {
                Accounts.sold(context, grant.copy(), settings.vertex(source).level(), guest.askedMicros());
            }
        }
        if (screening.isFromTheStart()) {
            context.count(Accounts.STREAMS);
            if (settings.keepsPassingVideos()) {
                grant.path()
                        .subList(0, grant.path().size() - 1)
                        .forEach(server -> post.send(server, new Started(grant.claim())));
            }
        }
    }

    void onRejected(Claim claim) {
        Screening screening = byClaim.get(claim);
        // A repeated seek can be rejected elsewhere after the first copy of it was granted.
        if (screening != null && screening.path.isEmpty()) {
            forget(claim);
            fail(screening);
        }
    }

    private void fail(Screening screening) {
        for (long id : screening.guests.keySet()) {
            byViewer.remove(id);
            context.reply(
                    screening.outcome == null
                            ? new Reply.Answer(id, HierarchyOutcome.REJECTED, 0)
                            : new Reply.Interrupted(id));
        }
    }

    void onRevoked(ServerId from, Claim claim) {
        if (byClaim.containsKey(claim)) {
            reroute(claim);
        } else {
            post.send(from, new Release(claim));
        }
    }

    /** A grant that is still under way may have come through that server too, before it lost its state. */
    void onDown(ServerId server) {
        if (selfAndAncestors.contains(server)) {
            paths().forEach((claim, path) -> {
                if (path.isEmpty() || path.contains(server)) {
                    reroute(claim);
                }
            });
        }
    }

    private void reroute(Claim claim) {
        context.recovered(HierarchyRecovery.STREAM_REROUTED);
        seek(abandon(claim), 0);
    }

    void onClose(long requestId) {
        Screening screening = byViewer.remove(requestId);
        if (screening != null) {
            screening.guests.remove(requestId);
            if (screening.guests.isEmpty()) {
                abandon(requireNonNull(screening.claim));
            }
        }
    }

    void onEnd(Claim claim) {
        abandon(claim).guests.keySet().forEach(id -> byViewer.remove((long) id));
    }

    /** Without a grant the path is unknown, and any ancestor may have reserved. */
    private Screening abandon(Claim claim) {
        Screening screening = forget(claim);
        release(claim, screening.path.isEmpty() ? selfAndAncestors : screening.path);
        return screening;
    }

    private Screening forget(Claim claim) {
        context.cancel(new SeekTimeout(claim));
        context.cancel(new StreamEnd(claim));
        return requireNonNull(byClaim.remove(claim));
    }

    private void release(Claim claim, List<ServerId> servers) {
        servers.forEach(server -> post.send(server, new Release(claim)));
    }

    /** The servers that each playing stream relies on. */
    Map<Claim, List<ServerId>> paths() {
        Map<Claim, List<ServerId>> paths = new LinkedHashMap<>();
        byClaim.forEach((claim, screening) -> paths.put(claim, screening.path));
        return paths;
    }
}
