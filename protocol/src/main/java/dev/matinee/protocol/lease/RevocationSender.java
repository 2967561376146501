package dev.matinee.protocol.lease;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Tells the owners of reservations that this server has revoked them. Each notice is repeated, with exponential
 * back-off, until the owner confirms it or the reservation would have expired anyway.
 */
public final class RevocationSender {
    /** The owner has not confirmed the notice in time. The server must then call {@link #remind}. */
    public record Remind(ReservationId claim) implements Timer {}

    /** A server that is reported as down, and so gets no notices. */
    public record SavedDownServer(ServerId server) implements SavedItem {}

    /**
     * A revocation that its owner has not confirmed.
     *
     * @param tries how many notices have been sent
     * @param expiryMicros the media time at which the reservation would have expired
     */
    public record SavedRevocation(ReservationId claim, int tries, long expiryMicros) implements SavedItem {}

    private static final class Revocation {
        private final long expiryMicros;
        private int tries;

        Revocation(long expiryMicros, int tries) {
            this.expiryMicros = expiryMicros;
            this.tries = tries;
        }
    }

    private final Context context;
    private final Network network;
    private final Consumer<ReservationId> sendNotice;

    private final Map<ReservationId, Revocation> unconfirmed = new LinkedHashMap<>();
    private final Set<ServerId> serversDown = new HashSet<>();

    public RevocationSender(Context context, Network network, Consumer<ReservationId> sendNotice) {
        this.context = context;
        this.network = network;
        this.sendNotice = sendNotice;
    }

    /**
     * Starts to notify the owner that this reservation is revoked.
     *
     * @param expiryMicros the media time of the caller's alarm for the reservation's expiry, at which the caller will
     *     {@link #remove} it
     */
    public void add(ReservationId reservationId, long expiryMicros) {
        unconfirmed.put(reservationId, new Revocation(expiryMicros, 0));
        remind(reservationId);
    }

    /** Sends the notice and sets the timer for the next one, unless the owner is believed to be down. */
    public void remind(ReservationId reservationId) {
        if (!serversDown.contains(reservationId.owner())) {
            int tries = ++requireNonNull(unconfirmed.get(reservationId)).tries;
            sendNotice.accept(reservationId);
            awaitConfirmation(reservationId, tries);
        }
    }

    private void awaitConfirmation(ReservationId reservationId, int tries) {
        context.setTimeout(new Remind(reservationId), network.backoffMicros(tries - 1));
    }

    /** Returns whether the owner has yet to confirm that this reservation is revoked. */
    public boolean isUnconfirmed(ReservationId reservationId) {
        return unconfirmed.containsKey(reservationId);
    }

    /** Stops the notices, because the owner has confirmed or the reservation has expired. */
    public void remove(ReservationId reservationId) {
        if (unconfirmed.remove(reservationId) != null) {
            context.cancel(new Remind(reservationId));
        }
    }

    /**
     * Suspends the notices to a server that is reported as down, and resumes them when it is up again. The report may
     * have been wrong, in which case the owner still relies on its reservations.
     */
    public void onMembership(ServerId server, boolean up) {
        if (up) {
            serversDown.remove(server);
            ownedBy(server, unconfirmed.keySet()).forEach(this::remind);
        } else {
            serversDown.add(server);
        }
    }

    public List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        serversDown.stream().sorted().map(SavedDownServer::new).forEach(items::add);
        unconfirmed.forEach((reservationId, revocation) ->
                items.add(new SavedRevocation(reservationId, revocation.tries, revocation.expiryMicros)));
        return items;
    }

    /**
     * Takes over a predecessor's revocations, and sends no notice until a time-out has passed.
     *
     * @param expiryOf gives the caller's timer for a reservation's expiry, which this method sets again
     */
    public void restore(List<SavedItem> items, Function<ReservationId, Timer> expiryOf) {
        for (SavedItem item : items) {
            if (item instanceof SavedDownServer down) {
                serversDown.add(down.server());
            } else if (item instanceof SavedRevocation saved) {
                unconfirmed.put(saved.claim(), new Revocation(saved.expiryMicros(), saved.tries()));
                context.setAlarm(expiryOf.apply(saved.claim()), saved.expiryMicros());
                if (!serversDown.contains(saved.claim().owner())) {
                    awaitConfirmation(saved.claim(), saved.tries());
                }
            }
        }
    }

    /** Returns the owner's reservations as a new list, so that the caller can change the collection while it loops. */
    public static List<ReservationId> ownedBy(ServerId owner, Collection<ReservationId> reservationIds) {
        return reservationIds.stream()
                .filter(reservationId -> reservationId.owner().equals(owner))
                .toList();
    }
}
