package dev.matinee.protocol.lease;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.runtime.ServerStep;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;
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

        /** The indexes of the servers that held it after their latest step. */
        final BitSet holders = new BitSet();

        /** The servers that have freed it, each with the number of state losses at that moment. */
        final Map<ServerId, Integer> freedAt = new HashMap<>();

        boolean wasGranted;
        boolean wasReliedOn;
        boolean releaseSent;

        History(int lossesAtBirth) {
            this.lossesAtBirth = lossesAtBirth;
        }
    }

    private final Rules rules;
    private final ExpiringMap<ReservationId, History> histories = new ExpiringMap<>();
    private final Map<ServerId, ChangeTracker<ReservationId>> held = new HashMap<>();
    private final Map<ServerId, ChangeTracker<ReservationId>> owned = new HashMap<>();

    /** For each server, the value of {@link #stateLosses} after its own latest loss. */
    private final Map<ServerId, Integer> latestLosses = new HashMap<>();

    private int stateLosses;

    public ReservationAudit(Rules rules) {
        this.rules = rules;
    }

    public void onStateLost(ServerId server) {
        latestLosses.put(server, ++stateLosses);
        held.remove(server);
        owned.remove(server);
    }

    /** Checks one step, and returns whether it has changed what its server holds. */
    public boolean check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        ServerId self = step.server();
        ReservationParty party = rules.partyOf(requireNonNull(servers.get(self)));
        ChangeTracker.Changes<ReservationId> asked =
                owned.computeIfAbsent(self, server -> new ChangeTracker<>()).update(party.owned());
        ChangeTracker.Changes<ReservationId> granted =
                held.computeIfAbsent(self, server -> new ChangeTracker<>()).update(party.held());
        long nowMicros = step.nowMicros();
        asked.added()
                .forEach(claim ->
                        histories.put(claim, new History(stateLosses), nowMicros, nowMicros + RETENTION_MICROS));
        granted.added().forEach(claim -> historyOf(claim).ifPresent(history -> checkGrant(self, history, violations)));
        granted.removed().forEach(claim -> recordFreed(self, claim));
        for (ServerStep.Envelope sent : step.sent()) {
            rules.releasedBy(sent.message()).flatMap(this::historyOf).ifPresent(history -> history.releaseSent = true);
        }
        checkInput(step, party, violations);
        party.forEachReliance(
                nowMicros, (claim, grantors) -> checkReliance(step, claim, grantors, servers, violations));
        asked.removed().forEach(claim -> checkGivenUp(step, claim, servers, violations));
        return !granted.added().isEmpty() || !granted.removed().isEmpty();
    }

    private Optional<History> historyOf(ReservationId claim) {
        return Optional.ofNullable(histories.get(claim));
    }

    /** Returns whether no server has lost its state during the life of the reservation. */
    private boolean isUndisturbed(History history) {
        return history.lossesAtBirth == stateLosses;
    }

    private void checkGrant(ServerId grantor, History history, Consumer<String> violations) {
        if (history.freedAt.getOrDefault(grantor, -1) >= latestLosses.getOrDefault(grantor, 0)) {
            violations.accept("holds a reservation again after it has ended there");
        }
        if (rules.hasOneHolder() && history.wasGranted && isUndisturbed(history)) {
            violations.accept("holds a reservation that has been granted before");
        }
        history.wasGranted = true;
        history.holders.set(grantor.index());
    }

    private void recordFreed(ServerId grantor, ReservationId claim) {
        historyOf(claim).ifPresent(history -> {
            history.freedAt.put(grantor, stateLosses);
            history.holders.clear(grantor.index());
        });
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
                        .ifPresent(revoked -> party.forEachReliance(step.nowMicros(), (claim, grantors) -> {
                            if (claim.equals(revoked) && grantors.contains(notice.peer())) {
                                violations.accept("still relies on a reservation that has been revoked");
                            }
                        })));
        if (step.reportedDown()
                .filter(down -> !RevocationSender.ownedBy(down, party.held()).isEmpty())
                .isPresent()) {
            violations.accept("still holds a reservation of a server that is down");
        }
    }

    private void checkReliance(
            ServerStep step,
            ReservationId claim,
            List<ServerId> grantors,
            SortedMap<ServerId, Server> servers,
            Consumer<String> violations) {
        History history = histories.get(claim);
        for (ServerId grantor : grantors) {
            if (!step.believesUp(grantor)) {
                violations.accept("relies on a server that it believes to be down");
            }
            if (history != null && isUndisturbed(history)) {
                history.wasReliedOn = true;
                if (!history.holders.get(grantor.index()) && keepsSilent(servers.get(grantor), claim)) {
                    violations.accept("relies on a reservation that was freed without notice");
                }
            }
        }
    }

    /** A server that is moving has no state machine, and is checked when its successor has started. */
    private boolean keepsSilent(@Nullable Server grantor, ReservationId claim) {
        return grantor != null && !rules.partyOf(grantor).isRevoking(claim);
    }

    private void checkGivenUp(
            ServerStep step, ReservationId claim, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        History history = historyOf(claim).filter(this::isUndisturbed).orElse(null);
        boolean isRefusal = step.input() instanceof ServerStep.Envelope received && rules.isRefusal(received.message());
        if (history == null || history.releaseSent || (isRefusal && !history.wasReliedOn)) {
            return;
        }
        if (history.holders.stream()
                .mapToObj(index -> servers.get(new ServerId(index)))
                .anyMatch(holder -> holder != null && !rules.partyOf(holder).hasRunOut(claim, step.nowMicros()))) {
            violations.accept("has given up a reservation without releasing it");
        }
    }
}
