package dev.matinee.protocol.interval;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/**
 * The registry of the thesis: the streams for which a host is primary, ordered by their position within each video. All
 * streams of a video advance at the same speed, so that order never changes.
 */
final class StreamRegistry {
    private final Long2ObjectMap<StreamState> byRequest = new Long2ObjectOpenHashMap<>();
    private final NavigableSet<StreamState> aheadFirst = new TreeSet<>(StreamRegistry::compare);

    private static int compare(StreamState a, StreamState b) {
        if (a.video != b.video) {
            return Long.compare(a.video, b.video);
        }
        return a.virtualStartMicros == b.virtualStartMicros
                ? Long.compare(a.serial, b.serial)
                : Long.compare(a.virtualStartMicros, b.virtualStartMicros);
    }

    void add(StreamState stream) {
        byRequest.put(stream.request.id(), stream);
        aheadFirst.add(stream);
    }

    void remove(StreamState stream) {
        byRequest.remove(stream.request.id());
        aheadFirst.remove(stream);
    }

    Optional<StreamState> find(long requestId) {
        return Optional.ofNullable(byRequest.get(requestId));
    }

    /** Returns the nearest stream ahead in the same video. */
    Optional<StreamState> preceding(StreamState stream) {
        return Optional.ofNullable(aheadFirst.lower(stream)).filter(other -> other.video == stream.video);
    }

    /** Returns the nearest stream behind in the same video. The given stream need not be registered any more. */
    Optional<StreamState> following(StreamState stream) {
        return Optional.ofNullable(aheadFirst.higher(stream)).filter(other -> other.video == stream.video);
    }

    /** Returns all streams, each after those that are ahead of it in its video. */
    Collection<StreamState> all() {
        return Collections.unmodifiableCollection(aheadFirst);
    }
}
