package dev.matinee.protocol.lease;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.runtime.ServerStep;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The invariants of every protocol with reservations, which are checked at each step:
 *
 * <ol>
 *   <li>A server that has freed a reservation, or has been told to, never holds it again.
 *   <li>A server holds nothing for an owner that has just been reported as down.
 *   <li>An owner relies on no server that it believes to be down, or that has told it of a revocation.
 *   <li>No two servers hold the same reservation, unless the protocol reserves whole paths.
 *   <li>A server on which an owner relies holds the reservation, or is trying to tell the owner that it does not.
 *   <li>An owner that gives a reservation up before its end sends a release, unless it was refused before any grant.
 * </ol>
 *
 * <p>A server that loses its state breaks the last three for a moment, through no fault of the protocol. So those are
 * checked only for a reservation that was asked for after the latest such loss.
 */
public final class ReservationAudit {

    /** What the audit must know of a protocol. */
    public interface Rules {
        ReservationParty partyOf(Server server);

        /** Returns the reservation that this message tells its receiver to free, if it is a release. */
        Optional<ReservationId> releasedBy(Message message);

        /** Returns the reservation that this message tells its owner is gone, if it is such a notice. */
        Optional<ReservationId> revokedBy(Message message);

        /** Returns whether this message tells an owner that it has no reservation, so that it need release none. */
        boolean isRefusal(Message message);

        boolean hasOneHolder();
    }

    /** How long a reservation's history is kept. It is far longer than any message of a chaos case is delayed. */
    private static final long RETENTION_MICROS = 10 * Micros.MINUTE;

    private static final class History {
        /** The value of {@link ReservationAudit#stateLosses} when the reservation was asked for. */
        final int lossesAtBirth;

        /** The servers that have freed it, each with the number of state losses at that moment. */
        final Map<ServerId, Integer> freedAt = new HashMap<>();

        @Nullable
        ServerId holder;

        boolean reliedOn;
        boolean releaseSent;

        History(int lossesAtBirth) {
            this.lossesAtBirth = lossesAtBirth;
        }
    }

    private final Rules rules;
    private final ExpiringMap<ReservationId, History> histories = new ExpiringMap<>();
    private final Map<ServerId, Set<ReservationId>> heldBefore = new HashMap<>();
    private final Map<ServerId, Set<ReservationId>> ownedBefore = new HashMap<>();

    /** For each server, the value of {@link #stateLosses} after its own latest loss. */
    private final Map<ServerId, Integer> latestLosses = new HashMap<>();

    private int stateLosses;

    public ReservationAudit(Rules rules) {
        this.rules = rules;
    }

    public void onStateLost(ServerId server) {
        latestLosses.put(server, ++stateLosses);
        heldBefore.remove(server);
        ownedBefore.remove(server);
    }

    public void check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        ReservationParty party = rules.partyOf(requireNonNull(servers.get(step.server())));

        List<ReservationId> givenUp = recordOwned(step, party);
        recordReleasesSent(step);
        checkHeld(step, party, violations);
        checkInput(step, party, violations);
        checkReliance(step, party, servers, violations);
        checkGivenUp(step, givenUp, servers.values(), violations);
    }

    private void checkReliance(
            ServerStep step, ReservationParty party, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        for (ReservationId claim : party.owned()) {
            List<ServerId> grantors = party.reliedOnFor(claim, step.nowMicros());
            for (ServerId grantor : grantors) {
                if (!grantor.equals(step.server()) && !step.believedUp().contains(grantor)) {
                    violations.accept("relies on a server that it believes to be down");
                }
            }
            History history = grantors.isEmpty() ? null : undisturbed(claim).orElse(null);
            if (history != null) {
                history.reliedOn = true;
                for (ServerId grantor : grantors) {
                    if (hasSilentlyFreed(servers.get(grantor), claim)) {
                        violations.accept("relies on a reservation that was freed without notice");
                    }
                }
            }
        }
    }

    private void checkGivenUp(
            ServerStep step, List<ReservationId> givenUp, Collection<Server> servers, Consumer<String> violations) {
        boolean isRefusal = step.input() instanceof ServerStep.Envelope received && rules.isRefusal(received.message());
        for (ReservationId claim : givenUp) {
            if (undisturbed(claim)
                            .filter(history -> !history.releaseSent && (history.reliedOn || !isRefusal))
                            .isPresent()
                    && servers.stream()
                            .map(rules::partyOf)
                            .anyMatch(other ->
                                    other.held().contains(claim) && !other.hasRunOut(claim, step.nowMicros()))) {
                violations.accept("has given up a reservation without releasing it");
            }
        }
    }

    /** A server that is moving has no state machine, and is checked when its successor has started. */
    private boolean hasSilentlyFreed(@Nullable Server server, ReservationId claim) {
        ReservationParty grantor = server == null ? null : rules.partyOf(server);
        return grantor != null && !grantor.held().contains(claim) && !grantor.isRevoking(claim);
    }

    /** Returns the history of a reservation during whose life no server has lost its state. */
    private Optional<History> undisturbed(ReservationId claim) {
        return Optional.ofNullable(histories.get(claim)).filter(history -> history.lossesAtBirth == stateLosses);
    }

    /** Begins the history of each reservation that the server has just asked for, and returns those it has given up. */
    private List<ReservationId> recordOwned(ServerStep step, ReservationParty party) {
        Set<ReservationId> before = ownedBefore.computeIfAbsent(step.server(), server -> new LinkedHashSet<>());
        for (ReservationId claim : party.owned()) {
            if (before.add(claim)) {
                histories.put(claim, new History(stateLosses), step.nowMicros(), step.nowMicros() + RETENTION_MICROS);
            }
        }
        return removeGone(before, party.owned().size(), party::owns);
    }

    /** Removes and returns the members that are gone from a set which has all of the present ones. */
    private static List<ReservationId> removeGone(
            Set<ReservationId> all, int present, Predicate<ReservationId> isPresent) {
        if (all.size() == present) {
            return List.of();
        }
        List<ReservationId> gone = all.stream().filter(isPresent.negate()).toList();
        gone.forEach(all::remove);
        return gone;
    }

    private void recordReleasesSent(ServerStep step) {
        for (ServerStep.Envelope sent : step.sent()) {
            rules.releasedBy(sent.message()).map(histories::get).ifPresent(history -> history.releaseSent = true);
        }
    }

    private void checkHeld(ServerStep step, ReservationParty party, Consumer<String> violations) {
        ServerId self = step.server();
        Set<ReservationId> held = party.held();
        Set<ReservationId> before = heldBefore.computeIfAbsent(self, server -> new LinkedHashSet<>());
        for (ReservationId claim : held) {
            History history = before.add(claim) ? histories.get(claim) : null;
            if (history != null) {
                checkGrant(self, history, violations);
            }
        }
        removeGone(before, held.size(), held::contains).forEach(claim -> recordFreed(self, claim));
    }

    private void checkGrant(ServerId grantor, History history, Consumer<String> violations) {
        if (history.freedAt.getOrDefault(grantor, -1) >= latestLosses.getOrDefault(grantor, 0)) {
            violations.accept("holds a reservation again after it has ended there");
        }
        if (rules.hasOneHolder() && history.holder != null && history.lossesAtBirth == stateLosses) {
            violations.accept("holds a reservation that has been granted before");
        }
        history.holder = grantor;
    }

    private void recordFreed(ServerId grantor, ReservationId claim) {
        Optional.ofNullable(histories.get(claim)).ifPresent(history -> history.freedAt.put(grantor, stateLosses));
    }

    private void checkInput(ServerStep step, ReservationParty party, Consumer<String> violations) {
        step.received()
                .flatMap(received -> rules.releasedBy(received.message()))
                .ifPresent(claim -> {
                    recordFreed(step.server(), claim);
                    if (party.held().contains(claim)) {
                        violations.accept("still holds a reservation that has been released");
                    }
                });
        step.received()
                .ifPresent(notice -> rules.revokedBy(notice.message())
                        .filter(claim -> party.owns(claim)
                                && party.reliedOnFor(claim, step.nowMicros()).contains(notice.peer()))
                        .ifPresent(claim -> violations.accept("still relies on a reservation that has been revoked")));
        if (step.reportedDown()
                .filter(down -> !RevocationSender.ownedBy(down, party.held()).isEmpty())
                .isPresent()) {
            violations.accept("still holds a reservation of a server that is down");
        }
    }
}
