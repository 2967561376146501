package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy that a server is uploading, for which it has set space aside. {@link PlanUploader} updates the fields. */
final class CopyUpload {
    final Video copy;
    /** How much of the copy's playing time is left to send, as of the start of the present path. */
    long remainingMicros;
    /** The id of the present attempt to get a path, or null between attempts. */
    @Nullable
    ReservationId claim;
    /** The servers that send the copy, from this one upwards. It is empty until the attempt is granted. */
    List<ServerId> path = List.of();
    /** When the present path was granted. */
    long sinceMicros;

    CopyUpload(Video copy, long remainingMicros) {
        this.copy = copy;
        this.remainingMicros = remainingMicros;
    }

    /**
     * Returns whether a reservation is for an upload. Those have negative serial numbers, and viewers' streams do not.
     */
    static boolean isUpload(ReservationId claim) {
        return claim.serial() < 0;
    }

    boolean isSending() {
        return !path.isEmpty();
    }

    long remainingMicrosAt(long nowMicros) {
        return isSending() ? Math.max(0, remainingMicros - (nowMicros - sinceMicros)) : remainingMicros;
    }
}
