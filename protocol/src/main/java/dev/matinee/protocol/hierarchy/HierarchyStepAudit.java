package dev.matinee.protocol.hierarchy;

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
 * The invariants of the tree that hold at every step. Beyond those of the {@link ReservationAudit}, the resources in
 * use agree with the reservations, a server that rejects a path releases it, and no seek goes to an ancestor that is
 * believed to be down.
 */
final class HierarchyStepAudit implements StepAudit, ReservationAudit.Rules {
    private final ReservationAudit reservations = new ReservationAudit(this);

    @Override
    public void check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        boolean hasChanged = reservations.check(step, servers, violations);
        TreeServer server = (TreeServer) requireNonNull(servers.get(step.server()));
        if (hasChanged && !server.reservations().accountsForResources()) {
            violations.accept("has more or less in use than its reservations add up to");
        }
        if (server.hasUndeliveredMessages()) {
            violations.accept("has left a message to itself undelivered");
        }
        if (step.closedRequest().filter(server.streams()::isPlaying).isPresent()) {
            violations.accept("goes on with a stream that its viewer has closed");
        }
        if (step.sentToDownServer(HierarchyMessage.Seek.class)) {
            violations.accept("sends a seek to an ancestor that it believes to be down");
        }
        if (step.input() instanceof ServerStep.Envelope received
                && received.message() instanceof HierarchyMessage.Grant grant
                && rejectsWithoutRelease(step, grant)) {
            violations.accept("rejects a path without releasing the servers above it");
        }
    }

    private static boolean rejectsWithoutRelease(ServerStep step, HierarchyMessage.Grant grant) {
        Message release = new HierarchyMessage.Release(grant.claim());
        return step.sent()
                        .contains(new ServerStep.Envelope(
                                grant.claim().owner(), new HierarchyMessage.Reject(grant.claim())))
                && !grant.path().stream()
                        .skip(grant.path().indexOf(step.server()) + 1L)
                        .allMatch(above -> step.sent().contains(new ServerStep.Envelope(above, release)));
    }

    @Override
    public void onStateLost(ServerId server) {
        reservations.onStateLost(server);
    }

    @Override
    public ReservationParty partyOf(Server server) {
        return new HierarchyParty((TreeServer) server);
    }

    @Override
    public Optional<ReservationId> releasedBy(Message message) {
        return message instanceof HierarchyMessage.Release release ? Optional.of(release.claim()) : Optional.empty();
    }

    @Override
    public Optional<ReservationId> revokedBy(Message message) {
        return message instanceof HierarchyMessage.Revoked revoked ? Optional.of(revoked.claim()) : Optional.empty();
    }

    @Override
    public boolean isRefusal(Message message) {
        return message instanceof HierarchyMessage.Reject;
    }

    @Override
    public boolean hasOneHolder() {
        return false;
    }
}
