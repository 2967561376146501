package dev.matinee.protocol.interval;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/** The streams that a host is primary for, in order of position within each video. */
final class Registry {
    private final Long2ObjectMap<Playback> byRequest = new Long2ObjectOpenHashMap<>();
    private final NavigableSet<Playback> aheadFirst = new TreeSet<>(Comparator.comparingLong(Registry::videoOf)
            .thenComparingLong(stream -> stream.originMicros)
            .thenComparingLong(stream -> stream.serial));

    void add(Playback stream) {
        byRequest.put(stream.request.id(), stream);
        aheadFirst.add(stream);
    }

    void remove(Playback stream) {
        byRequest.remove(stream.request.id());
        aheadFirst.remove(stream);
    }

    Optional<Playback> find(long requestId) {
        return Optional.ofNullable(byRequest.get(requestId));
    }

    /** The nearest stream ahead in the same video. */
    Optional<Playback> preceding(Playback stream) {
        return Optional.ofNullable(aheadFirst.lower(stream)).filter(other -> videoOf(other) == videoOf(stream));
    }

    /** The nearest stream behind in the same video. The given one need not be registered any more. */
    Optional<Playback> following(Playback stream) {
        return Optional.ofNullable(aheadFirst.higher(stream)).filter(other -> videoOf(other) == videoOf(stream));
    }

    private static long videoOf(Playback stream) {
        return stream.request.video().id();
    }
}
