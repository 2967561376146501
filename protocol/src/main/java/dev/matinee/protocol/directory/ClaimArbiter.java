package dev.matinee.protocol.directory;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * Makes one origin fetch of the misses that several proxies have at the same moment, as for a new segment of a live
 * stream. No lookup can do that, since no proxy has the video yet.
 *
 * <p>A hash names one proxy as each video's <em>arbiter</em>. A proxy that would go to the origin first claims the
 * video there. The first claim is granted. For a few seconds, later claims are answered with the name of that first
 * claimant, from which their senders then fetch. The arbiter moves no video, and its store is not involved.
 *
 * <p>Proxies that disagree about who is up may choose different arbiters. That costs an origin fetch and nothing else.
 */
final class ClaimArbiter {
    /** How long a claim holds, which is also how long other proxies wait for the claimant's first byte. */
    static final long CLAIM_MICROS = 3 * Micros.SECOND;

    private record Grant(ServerId claimant, long untilMicros) {}

    private final DirectoryDeployment deployment;
    private final Context context;
    private final BitSet peersUp = new BitSet();

    /** The claims that this proxy has granted, by video, oldest first. */
    private final Long2ObjectLinkedOpenHashMap<Grant> grants = new Long2ObjectLinkedOpenHashMap<>(0);

    ClaimArbiter(DirectoryDeployment deployment, Context context) {
        this.deployment = deployment;
        this.context = context;
    }

    void onMembership(ServerId server, boolean up) {
        peersUp.set(server.index(), up);
    }

    /** Returns the video's arbiter among this proxy and the peers that are up, apart from those to avoid. */
    ServerId arbiterOf(long video, List<ServerId> avoid) {
        return deployment.entrances().stream()
                .filter(proxy -> isUp(proxy) && (proxy.equals(context.self()) || !avoid.contains(proxy)))
                .max(Comparator.comparingDouble(proxy -> deployment.scoreboard().score(video, proxy.index())))
                .orElseThrow();
    }

    boolean isUp(ServerId proxy) {
        return proxy.equals(context.self()) || peersUp.get(proxy.index());
    }

    /** Decides a claim, and returns the proxy that is to get the video from the origin. */
    ServerId decide(long video, ServerId asker) {
        while (!grants.isEmpty() && grants.get(grants.firstLongKey()).untilMicros() <= context.nowMicros()) {
            grants.removeFirst();
        }
        Grant earlier = grants.get(video);
        if (earlier != null && isUp(earlier.claimant())) {
            return earlier.claimant();
        }
        grants.putAndMoveToLast(video, new Grant(asker, context.nowMicros() + CLAIM_MICROS));
        return asker;
    }
}
