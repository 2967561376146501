package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.SliceKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The fetches whose bodies are arriving. Their bytes are on this proxy's disk just as stored slices are, so some
 * requests read them without asking the state machine: those of a peer that it has agreed to serve, and those for a
 * further slice of a response that the origin sends whole. Any thread may use this class.
 */
public final class FetchRegistry {
    private final Map<SliceKey, CollapsedFetch> bySlice = new ConcurrentHashMap<>();
    /** The fetches of whole responses, each under the key of its response's slice 0. */
    private final Map<SliceKey, CollapsedFetch> wholeResponses = new ConcurrentHashMap<>();
    /** Every fetch that has not ended, whether or not its body is arriving. */
    private final Set<CollapsedFetch> unfinished = ConcurrentHashMap.newKeySet();

    private volatile boolean stopping;

    void onCreated(CollapsedFetch fetch) {
        unfinished.add(fetch);
    }

    /** Registers a fetch whose body has begun to arrive. */
    void register(SliceKey slice, CollapsedFetch fetch, boolean isWholeResponse) {
        bySlice.put(slice, fetch);
        if (isWholeResponse) {
            wholeResponses.put(slice.at(0), fetch);
        }
    }

    Optional<CollapsedFetch> find(SliceKey slice) {
        return Optional.ofNullable(bySlice.get(slice));
    }

    /** Returns the fetch of a whole response that has the requested slice, in a version that suits the request. */
    Optional<CollapsedFetch> findWholeResponse(SliceRequest request) {
        return Optional.ofNullable(wholeResponses.get(request.slice().at(0)))
                .filter(whole -> whole.isReceivingVersionFor(request));
    }

    /** Removes this fetch, but never another that is registered under the same key. */
    void unregister(SliceKey slice, CollapsedFetch fetch) {
        bySlice.remove(slice, fetch);
        wholeResponses.remove(slice.at(0), fetch);
    }

    void onEnded(CollapsedFetch fetch) {
        unfinished.remove(fetch);
    }

    /**
     * Marks the unfinished fetches of the slices that match, and returns the ids by which the state machine knows them.
     */
    List<Long> markPurged(Predicate<SliceKey> covered) {
        List<CollapsedFetch> fetches = unfinished.stream()
                .filter(fetch -> covered.test(fetch.requestedSlice()))
                .toList();
        fetches.forEach(CollapsedFetch::markPurged);
        return fetches.stream()
                .flatMap(fetch ->
                        Stream.of(fetch.requestedSlice().id(), fetch.slice().id()))
                .toList();
    }

    /** Abandons the whole responses that have no reader, and keeps any other from lingering after its last reader. */
    public void stop() {
        stopping = true;
        wholeResponses.values().forEach(CollapsedFetch::abandonIfNoReaders);
    }

    boolean isStopping() {
        return stopping;
    }

    /** Returns whether every fetch has ended. */
    public boolean isIdle() {
        return unfinished.isEmpty();
    }
}
