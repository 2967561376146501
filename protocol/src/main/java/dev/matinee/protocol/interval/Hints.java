package dev.matinee.protocol.interval;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.interval.IntervalCache;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.claim.Claim;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * The newest room figure that a host has heard for each of the others.
 *
 * <p>A message carries the sender's own figure and those that it learned last, up to a fixed number.
 */
final class Hints {
    private final IntervalDeployment settings;
    private final Context context;
    private final IntervalCache<Claim> cache;
    private final Int2ObjectLinkedOpenHashMap<Hint> latestFirst = new Int2ObjectLinkedOpenHashMap<>();
    private long toldRoomBytes;
    private long version;

    Hints(IntervalDeployment settings, Context context, IntervalCache<Claim> cache) {
        this.settings = settings;
        this.context = context;
        this.cache = cache;
        this.toldRoomBytes = cache.roomBytes();
    }

    void learn(List<Hint> hints) {
        // Backwards, so that what was freshest for the sender ends up first here too.
        for (int i = hints.size() - 1; i >= 0; i--) {
            Hint hint = hints.get(i);
            Hint known = latestFirst.get(hint.host().index());
            if (!hint.host().equals(context.self()) && (known == null || hint.isNewerThan(known))) {
                latestFirst.putAndMoveToFirst(hint.host().index(), hint);
            }
        }
    }

    void forget(ServerId host) {
        latestFirst.remove(host.index());
    }

    /**
     * A host that nothing is known of is taken to be empty, which gets it tried and so heard of. Intervals end without
     * a message, so the same goes for one whose hint is older than a video is long.
     */
    long roomOf(ServerId host, Video video) {
        if (host.equals(context.self())) {
            return cache.roomBytes();
        }
        Hint hint = latestFirst.get(host.index());
        return hint != null && hint.ageMicros(context.nowMicros()) < video.lengthMicros()
                ? hint.roomBytes()
                : settings.hosts().capacityOf(host);
    }

    List<Hint> toTell(ServerId receiver) {
        if (settings.forward() != IntervalDeployment.Forward.HINTED || !settings.isHost(receiver)) {
            return List.of();
        }
        if (toldRoomBytes != cache.roomBytes()) {
            toldRoomBytes = cache.roomBytes();
            version++;
        }
        List<Hint> hints = new ArrayList<>();
        hints.add(new Hint(context.self(), context.nowMicros() / Micros.SECOND, version, toldRoomBytes));
        for (Iterator<Hint> known = latestFirst.values().iterator();
                known.hasNext() && hints.size() < settings.hintsPerMessage(); ) {
            Hint hint = known.next();
            if (!hint.host().equals(receiver)) {
                hints.add(hint);
            }
        }
        return List.copyOf(hints);
    }
}
