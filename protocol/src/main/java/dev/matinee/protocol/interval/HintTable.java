package dev.matinee.protocol.interval;

import dev.matinee.core.interval.IntervalCache;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The newest {@link FreeSpaceHint} that one host has received about each of the others, for hinted forwarding.
 *
 * <p>Hints cost no messages of their own. Each message between hosts carries the sender's own hint and those that the
 * sender learned most recently, up to {@code interval.hints-per-message}.
 */
final class HintTable {
    /** The newest hint about another host. */
    record SavedHint(FreeSpaceHint hint) implements SavedItem {}

    /** A hint that is being passed on. The most recently learned is saved first. */
    record SavedRecentHint(FreeSpaceHint hint) implements SavedItem {}

    /** This host's latest hint about itself. Peers would ignore the successor's hints if the version fell. */
    record SavedOwnHint(long version, long roomBytes) implements SavedItem {}

    /** How many hints are kept for passing on beyond those that fit in a message, to replace any that are forgotten. */
    private static final int SPARE_HINTS = 8;

    /** Takes the place of a hint's time in {@link #newestHints}, for a host about which there is no hint. */
    private static final long UNKNOWN = -1;

    // The offsets of a hint's numbers within its host's part of newestHints, and how many there are.
    private static final int SECOND = 0;
    private static final int VERSION = 1;
    private static final int ROOM = 2;
    private static final int FIELDS = 3;

    private final IntervalDeployment deployment;
    private final Context context;
    private final IntervalCache<ReservationId> cache;

    /** The hints to pass on, with the most recently learned first. */
    private final List<FreeSpaceHint> latestFirst = new ArrayList<>();

    /**
     * The newest hint about each host, as {@link #FIELDS} numbers in a row. It is empty unless forwarding is hinted. A
     * thousand hosts know a million hints between them, which would be slow as objects.
     */
    private final long[] newestHints;

    /** The room in this host's latest hint about itself. The version rises whenever that changes. */
    private long advertisedRoomBytes;

    private long version;

    HintTable(IntervalDeployment deployment, Context context, IntervalCache<ReservationId> cache) {
        this.deployment = deployment;
        this.context = context;
        this.cache = cache;
        this.advertisedRoomBytes = cache.roomBytes();
        boolean hinted = deployment.forward() == IntervalDeployment.Forward.HINTED;
        this.newestHints = new long[hinted ? FIELDS * deployment.hosts().size() : 0];
        Arrays.fill(newestHints, UNKNOWN);
    }

    /** Records each hint of a message that is newer than the one known about its host. */
    void learn(List<FreeSpaceHint> hints) {
        // Go backwards, so that the sender's most recent hint ends up first in this host's list too.
        for (int i = hints.size() - 1; i >= 0; i--) {
            FreeSpaceHint hint = hints.get(i);
            int slot = FIELDS * hint.host().index();
            boolean newer = hint.second() == newestHints[slot + SECOND]
                    ? hint.version() > newestHints[slot + VERSION]
                    : hint.second() > newestHints[slot + SECOND];
            if (newer && !hint.host().equals(context.self())) {
                forget(hint.host());
                setNewest(hint);
                latestFirst.add(0, hint);
            }
        }
        while (latestFirst.size() > deployment.hintsPerMessage() + SPARE_HINTS) {
            latestFirst.remove(latestFirst.size() - 1);
        }
    }

    private void setNewest(FreeSpaceHint hint) {
        int slot = FIELDS * hint.host().index();
        newestHints[slot + SECOND] = hint.second();
        newestHints[slot + VERSION] = hint.version();
        newestHints[slot + ROOM] = hint.roomBytes();
    }

    void forget(ServerId host) {
        if (newestHints.length > 0 && newestHints[FIELDS * host.index() + SECOND] != UNKNOWN) {
            newestHints[FIELDS * host.index() + SECOND] = UNKNOWN;
            latestFirst.removeIf(hint -> hint.host().equals(host));
        }
    }

    /**
     * Returns the room that a host is believed to have. A host without a hint is assumed to be empty, so that it gets
     * an offer and its reply brings a hint. Intervals end without any message, so a hint is ignored in the same way
     * once its age reaches the video's playing time.
     *
     * @param videoMicros the length of the video whose interval is to be placed
     */
    long roomOf(int host, long videoMicros) {
        if (host == context.self().index()) {
            return cache.roomBytes();
        }
        long second = newestHints[FIELDS * host + SECOND];
        // The hint's age is measured from the end of its second, the latest that it can have been made.
        boolean fresh = second != UNKNOWN && context.nowMicros() - (second + 1) * Micros.SECOND < videoMicros;
        return fresh
                ? newestHints[FIELDS * host + ROOM]
                : deployment.hosts().capacityBytes().get(host);
    }

    /**
     * Returns the hints to put in a message to this server. There are none for the disk, or without hinted forwarding.
     */
    List<FreeSpaceHint> hintsFor(ServerId receiver) {
        if (deployment.forward() != IntervalDeployment.Forward.HINTED || !deployment.isHost(receiver)) {
            return List.of();
        }
        if (advertisedRoomBytes != cache.roomBytes()) {
            advertisedRoomBytes = cache.roomBytes();
            version++;
        }
        List<FreeSpaceHint> hints = new ArrayList<>();
        hints.add(new FreeSpaceHint(context.self(), context.nowMicros() / Micros.SECOND, version, advertisedRoomBytes));
        for (int i = 0; i < latestFirst.size() && hints.size() < deployment.hintsPerMessage(); i++) {
            if (!latestFirst.get(i).host().equals(receiver)) {
                hints.add(latestFirst.get(i));
            }
        }
        return List.copyOf(hints);
    }

    /** Returns the hints that were learned last, the latest first. */
    List<FreeSpaceHint> recentHints() {
        return Collections.unmodifiableList(latestFirst);
    }

    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        items.add(new SavedOwnHint(version, advertisedRoomBytes));
        for (int slot = 0; slot < newestHints.length; slot += FIELDS) {
            if (newestHints[slot + SECOND] != UNKNOWN) {
                ServerId host = new ServerId(slot / FIELDS);
                items.add(new SavedHint(new FreeSpaceHint(
                        host, newestHints[slot + SECOND], newestHints[slot + VERSION], newestHints[slot + ROOM])));
            }
        }
        latestFirst.forEach(hint -> items.add(new SavedRecentHint(hint)));
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedOwnHint own) {
                version = own.version();
                advertisedRoomBytes = own.roomBytes();
            } else if (item instanceof SavedHint saved) {
                setNewest(saved.hint());
            } else if (item instanceof SavedRecentHint recent) {
                latestFirst.add(recent.hint());
            }
        }
    }
}
