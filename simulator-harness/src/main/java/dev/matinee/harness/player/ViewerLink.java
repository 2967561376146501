package dev.matinee.harness.player;

import dev.matinee.harness.media.LinkProfile;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One viewer's own link, which nobody shares. It is a queue behind the proxy, as a connection's buffers are: bytes
 * enter it as fast as the cluster delivers them, and leave it no faster than the {@link LinkProfile} allows.
 */
public final class ViewerLink {
    /** Null if the link is unlimited. */
    private final @Nullable LinkProfile profile;

    private final long startMicros;

    /** When the last byte that has entered the link will have left it. */
    private long idleMicros;

    ViewerLink(Optional<LinkProfile> profile, long startMicros) {
        this.profile = profile.orElse(null);
        this.startMicros = startMicros;
    }

    /** Returns when a request that the player makes at this time is to be sent to the cluster. */
    public long sendMicros(long nowMicros) {
        return profile == null ? nowMicros : startMicros + profile.endOfLatency(nowMicros - startMicros);
    }

    /** Takes bytes that the cluster has delivered between the two times. */
    public void add(long firstByteMicros, long lastByteMicros, long bytes) {
        long fromMicros = Math.max(idleMicros, firstByteMicros);
        long carriedMicros =
                profile == null ? fromMicros : startMicros + profile.endOfTransfer(fromMicros - startMicros, bytes);
        idleMicros = Math.max(lastByteMicros, carriedMicros);
    }

    /** Returns when the last byte that has been added reaches the player. */
    public long idleMicros() {
        return idleMicros;
    }
}
