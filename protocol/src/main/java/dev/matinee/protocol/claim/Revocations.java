package dev.matinee.protocol.claim;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Tells owners that their claims were taken away, again and again until they confirm. */
public final class Revocations {
    /** The owner has not confirmed in time. */
    public record Remind(Claim claim) implements Timer {}

    private final Context context;
    private final Network network;
    private final Consumer<Claim> tell;

    /** How often each owner was told. */
    private final Map<Claim, Integer> unconfirmed = new LinkedHashMap<>();

    private final Set<ServerId> down = new HashSet<>();

    public Revocations(Context context, Network network, Consumer<Claim> tell) {
        this.context = context;
        this.network = network;
        this.tell = tell;
    }

    public void add(Claim claim) {
        unconfirmed.put(claim, 0);
        remind(claim);
    }

    public void remind(Claim claim) {
        if (!down.contains(claim.owner())) {
            int tries = unconfirmed.merge(claim, 1, Integer::sum);
            tell.accept(claim);
            context.setTimeout(new Remind(claim), network.backoffMicros(tries - 1));
        }
    }

    /** The owner has confirmed, or the claim has expired anyway. */
    public void remove(Claim claim) {
        if (unconfirmed.remove(claim) != null) {
            context.cancel(new Remind(claim));
        }
    }

    /** An owner that is down is not told. If that news was wrong, it is told when it is back. */
    public void onMembership(ServerId server, boolean up) {
        if (up) {
            down.remove(server);
            ownedBy(server, unconfirmed.keySet()).forEach(this::remind);
        } else {
            down.add(server);
        }
    }

    public static List<Claim> ownedBy(ServerId owner, Collection<Claim> claims) {
        return claims.stream().filter(claim -> claim.owner().equals(owner)).toList();
    }
}
