package dev.matinee.core.policy.twophase;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.knapsack.KnapsackItem;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The aged request count, or frequency, of each recently requested video, whether it is cached or not.
 *
 * <p>Cached videos are also kept in order of their frequency times their worth, which is the order that the knapsack
 * solver needs. The worth comes from {@code StoreContext.worth()}, and is 1 except under pooled placement.
 */
final class PopularityCounts {
    /** An uncached video is forgotten below this count, which bounds memory. A single request lasts five periods. */
    private static final double FORGET_BELOW = 1.0 / 16;

    /**
     * A cached video. Its value is the profit that the paper's knapsack maximises, frequency times size, weighted by
     * its worth.
     *
     * @param lastUse the sequence number of its latest request, which breaks ties
     */
    record CachedVideo(long video, long bytes, double frequency, double worth, long lastUse)
            implements KnapsackItem, StoreEntry {
        @Override
        public double value() {
            return valuePerByte() * bytes;
        }

        @Override
        public double valuePerByte() {
            return frequency * worth;
        }
    }

    /** The saved count of a video that is not cached. */
    record UncachedVideo(long video, double frequency) implements StoreEntry {}

    private final Long2DoubleMap uncached = new Long2DoubleOpenHashMap();
    private final Long2ObjectMap<CachedVideo> cached = new Long2ObjectOpenHashMap<>();
    private final NavigableSet<CachedVideo> leastFirst = new TreeSet<>(
            Comparator.comparingDouble(CachedVideo::valuePerByte).thenComparingLong(CachedVideo::lastUse));
    private long nextUse;

    boolean isCached(long video) {
        return cached.containsKey(video);
    }

    long bytesOf(long video) {
        CachedVideo entry = cached.get(video);
        return entry == null ? 0 : entry.bytes();
    }

    /** Counts a request, and returns the video's frequency including that request. */
    double recordRequest(long video) {
        CachedVideo entry = cached.get(video);
        if (entry == null) {
            return uncached.mergeDouble(video, 1, Double::sum);
        }
        leastFirst.remove(entry);
        put(new CachedVideo(video, entry.bytes(), entry.frequency() + 1, entry.worth(), nextUse++));
        return entry.frequency() + 1;
    }

    /** Changes the worth of a video, which must be cached. */
    void setWorth(long video, double worth) {
        CachedVideo entry = cached.get(video);
        leastFirst.remove(entry);
        put(new CachedVideo(video, entry.bytes(), entry.frequency(), worth, entry.lastUse()));
    }

    /** Marks a video as cached. It keeps its frequency, as it does when it is evicted. */
    void cache(Video video, double worth) {
        put(new CachedVideo(video.id(), video.sizeBytes(), uncached.remove(video.id()), worth, nextUse++));
    }

    void uncache(CachedVideo entry) {
        cached.remove(entry.video());
        leastFirst.remove(entry);
        uncached.put(entry.video(), entry.frequency());
    }

    /**
     * Returns the cached videos in ascending order of frequency times worth. Among equals, the least recently used is
     * first.
     */
    NavigableSet<CachedVideo> leastFirst() {
        return leastFirst;
    }

    /** Returns the lowest frequency times worth of any cached video, or zero if none is cached. */
    double minCachedFrequency() {
        return leastFirst.isEmpty() ? 0 : leastFirst.first().valuePerByte();
    }

    /** Returns the highest frequency times worth of any cached video, or zero if none is cached. */
    double maxCachedFrequency() {
        return leastFirst.isEmpty() ? 0 : leastFirst.last().valuePerByte();
    }

    /** Halves every count the given number of times. */
    void age(long halvings) {
        double factor = Math.scalb(1.0, (int) -Math.min(halvings, Integer.MAX_VALUE));
        uncached.long2DoubleEntrySet().forEach(entry -> entry.setValue(entry.getDoubleValue() * factor));
        uncached.values().removeIf(frequency -> frequency < FORGET_BELOW);
        List<CachedVideo> entries = List.copyOf(leastFirst);
        leastFirst.clear();
        for (CachedVideo entry : entries) {
            put(new CachedVideo(
                    entry.video(), entry.bytes(), entry.frequency() * factor, entry.worth(), entry.lastUse()));
        }
    }

    int trackedVideos() {
        return cached.size() + uncached.size();
    }

    void saveTo(List<StoreEntry> entries) {
        entries.addAll(leastFirst);
        uncached.keySet()
                .longStream()
                .sorted()
                .forEachOrdered(video -> entries.add(new UncachedVideo(video, uncached.get(video))));
    }

    void restore(List<StoreEntry> entries) {
        for (CachedVideo saved : StoreEntry.select(entries, CachedVideo.class)) {
            put(saved);
            nextUse = Math.max(nextUse, saved.lastUse() + 1);
        }
        StoreEntry.select(entries, UncachedVideo.class)
                .forEach(saved -> uncached.put(saved.video(), saved.frequency()));
    }

    private void put(CachedVideo entry) {
        cached.put(entry.video(), entry);
        leastFirst.add(entry);
    }
}
