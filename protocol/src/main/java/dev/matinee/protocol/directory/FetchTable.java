package dev.matinee.protocol.directory;

import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** The open fetches of one proxy, by id and by the video that was asked for. */
final class FetchTable {
    private final Long2ObjectMap<ActiveFetch> byId = new Long2ObjectLinkedOpenHashMap<>();
    private final Long2ObjectMap<List<ActiveFetch>> byVideo = new Long2ObjectOpenHashMap<>();

    /** Adds a fetch, in place of any other with its id. */
    void add(ActiveFetch fetch) {
        find(fetch.id()).ifPresent(this::remove);
        byId.put(fetch.id(), fetch);
        byVideo.computeIfAbsent(fetch.request.video().id(), video -> new ArrayList<>(1))
                .add(fetch);
    }

    void remove(ActiveFetch fetch) {
        long video = fetch.request.video().id();
        List<ActiveFetch> ofVideo = ofVideo(video);
        ofVideo.remove(fetch);
        if (ofVideo.isEmpty()) {
            byVideo.remove(video);
        }
        byId.remove(fetch.id());
    }

    Optional<ActiveFetch> find(long fetchId) {
        return Optional.ofNullable(byId.get(fetchId));
    }

    /** Returns the fetches of a video, oldest first. There are several only if an earlier one could not be joined. */
    List<ActiveFetch> ofVideo(long video) {
        return byVideo.getOrDefault(video, List.of());
    }

    /** Returns those fetches of a video that no purge has covered. */
    List<ActiveFetch> usableOf(long video) {
        List<ActiveFetch> all = ofVideo(video);
        return all.isEmpty() ? all : all.stream().filter(fetch -> !fetch.purged).toList();
    }

    /** Returns all the fetches, oldest first. */
    Collection<ActiveFetch> all() {
        return byId.values();
    }
}
