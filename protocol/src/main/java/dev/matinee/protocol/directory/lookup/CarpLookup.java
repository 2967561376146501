package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.interval.Scoreboard;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.BitSet;
import java.util.Optional;

/**
 * The lookup of CARP (Valloppillil and Ross, "Cache Array Routing Protocol"): a rendezvous hash, weighted by capacity,
 * gives each video one owner among the proxies that are up, and only the owner may store it.
 *
 * <p>Unlike in CARP, the hash is Matinee's own {@link Scoreboard}, and a proxy redirects the client to the owner, as
 * for any peer hit, instead of forwarding the request. So the proxies exchange no messages.
 */
final class CarpLookup extends NoLookup {
    private final Context context;
    private final Scoreboard scoreboard;
    private final BitSet peersUp = new BitSet();

    CarpLookup(Context context, Scoreboard scoreboard) {
        this.context = context;
        this.scoreboard = scoreboard;
    }

    @Override
    public Optional<ServerId> ownerOf(Request request) {
        long video = request.video().id();
        ServerId preferred = new ServerId(scoreboard.topHostOf(video));
        if (peersUp.get(preferred.index()) && !request.avoid().contains(preferred)) {
            return Optional.of(preferred);
        }
        // The preferred owner cannot be used, or is this proxy. Take the highest score among those that remain.
        int owner = context.self().index();
        double highestScore = scoreboard.score(video, owner);
        for (int peer = peersUp.nextSetBit(0); peer >= 0; peer = peersUp.nextSetBit(peer + 1)) {
            double score = scoreboard.score(video, peer);
            if (score > highestScore && request.avoid().contains(new ServerId(peer))) {
                context.recovered(LookupRecovery.HOLDER_AVOIDED);
            } else if (score > highestScore) {
                owner = peer;
                highestScore = score;
            }
        }
        return Optional.of(new ServerId(owner));
    }

    @Override
    public void onMembership(ServerId server, boolean isUp) {
        peersUp.set(server.index(), isUp);
    }
}
