package dev.matinee.protocol.directory.sync;

import dev.matinee.core.store.Holding;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The invariants of the updates that one server, the <em>owner</em>, sends to another, the <em>reader</em>. They hold
 * whenever each of the two knows the other's present incarnation.
 */
public final class SyncAudit {
    private SyncAudit() {}

    /**
     * Returns the end of a sentence about the reader's index, if that has broken an invariant.
     *
     * @param holdings gives what an index that is up to date must list, or empty if it is a digest, which always lags
     */
    public static Optional<String> check(
            PeerDirectory owner, PeerDirectory reader, Supplier<Optional<List<Holding>>> holdings) {
        PeerState sending = stateOfPresent(owner, reader).orElse(null);
        PeerState reading = stateOfPresent(reader, owner).orElse(null);
        if (sending == null || reading == null) {
            return Optional.empty();
        }
        if (reading.appliedSequence() > sending.sender().lastSequence()) {
            return Optional.of("has an update that this incarnation never sent");
        }
        if (reading.appliedSequence() == 0 && !reading.index().agreesWith(List.of())) {
            return Optional.of("still lists what an earlier incarnation held");
        }
        boolean isAcknowledged = sending.sender().isUpToDate() && !owner.hasBatchedChanges();
        return isAcknowledged
                        && holdings.get()
                                .filter(held -> !reading.index().agreesWith(held))
                                .isPresent()
                ? Optional.of("is wrong although every update has been acknowledged")
                : Optional.empty();
    }

    private static Optional<PeerState> stateOfPresent(PeerDirectory observer, PeerDirectory subject) {
        return observer.find(subject.context().self())
                .filter(state -> state.peerIncarnation() == subject.context().incarnation());
    }
}
