package dev.matinee.protocol.interval;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/** The streams that a host is primary for, in order of position within each video. */
final class Registry {
    private final Long2ObjectMap<Playback> byRequest = new Long2ObjectOpenHashMap<>();
    private final NavigableSet<Playback> aheadFirst = new TreeSet<>(Registry::compare);

    private static int compare(Playback a, Playback b) {
        if (a.video != b.video) {
            return Long.compare(a.video, b.video);
        }
        return a.originMicros == b.originMicros
                ? Long.compare(a.serial, b.serial)
                : Long.compare(a.originMicros, b.originMicros);
    }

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
        return Optional.ofNullable(aheadFirst.lower(stream)).filter(other -> other.video == stream.video);
    }

    /** The nearest stream behind in the same video. The given one need not be registered any more. */
    Optional<Playback> following(Playback stream) {
        return Optional.ofNullable(aheadFirst.higher(stream)).filter(other -> other.video == stream.video);
    }
}
