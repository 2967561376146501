package dev.matinee.proxy.disk;

import dev.matinee.protocol.transfer.DiskFootprint;
import dev.matinee.proxy.http.ResponseMeta;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The in-memory index of the disk cache. It has an entry for each slice file, the latest metadata of each response that
 * has a slice on disk, and the Vary field names of each such resource. The last two are dropped with their last slice,
 * which bounds the index.
 *
 * <p>Entries are added and removed by one thread at a time. Any thread may read the index or call {@link #updateMeta}.
 */
final class SliceIndex {
    /**
     * One slice's file.
     *
     * @param length the length of the response's whole body
     * @param bytes the length of this slice
     * @param modified the file's modification time when its checksum was last verified, or empty if it never was
     * @param verifiedNanos the {@link System#nanoTime} of that verification
     */
    record Entry(
            SliceKey slice,
            String version,
            long length,
            long bytes,
            int checksum,
            Optional<FileTime> modified,
            long verifiedNanos) {
        Entry verified(FileTime time) {
            return new Entry(slice, version, length, bytes, checksum, Optional.of(time), System.nanoTime());
        }
    }

    /** A value, and the number of slices on disk that refer to it. */
    private record RefCounted<T>(T value, int slices) {}

    private final Map<Long, Entry> entries = new ConcurrentHashMap<>();
    private final Map<String, RefCounted<ResponseMeta>> metaByResponse = new ConcurrentHashMap<>();
    /** By resource, each list of field names that its responses vary by, and the number of slices with that list. */
    private final Map<String, Map<List<String>, Integer>> varyNamesByResource = new ConcurrentHashMap<>();

    private final AtomicLong usedBytes = new AtomicLong();

    Optional<Entry> get(long id) {
        return Optional.ofNullable(entries.get(id));
    }

    Set<Long> ids() {
        return entries.keySet();
    }

    long usedBytes() {
        return usedBytes.get();
    }

    Set<List<String>> varyNamesOf(String resource) {
        return varyNamesByResource.getOrDefault(resource, Map.of()).keySet();
    }

    /** Returns the ids of the slices whose keys match. It goes through the whole index. */
    List<Long> idsWhere(Predicate<SliceKey> matches) {
        return entries.entrySet().stream()
                .filter(entry -> matches.test(entry.getValue().slice()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Each change makes a new map, so that other threads can read the old one. */
    private void countVaryNames(SliceKey slice, int change) {
        varyNamesByResource.compute(slice.resource(), (resource, known) -> {
            Map<List<String>, Integer> counts = new HashMap<>(known == null ? Map.of() : known);
            counts.merge(slice.varyNames(), change, Integer::sum);
            counts.values().removeIf(count -> count == 0);
            return counts.isEmpty() ? null : Map.copyOf(counts);
        });
    }

    Optional<ResponseMeta> metaOf(SliceKey slice) {
        return Optional.ofNullable(metaByResponse.get(slice.resource() + slice.variant()))
                .map(RefCounted::value);
    }

    /** Replaces the response's metadata, if it is in the index. */
    void updateMeta(SliceKey slice, ResponseMeta meta) {
        metaByResponse.computeIfPresent(
                slice.resource() + slice.variant(), (key, known) -> new RefCounted<>(meta, known.slices()));
    }

    /** Adds or replaces an entry. The response keeps its present metadata unless the given metadata is newer. */
    void put(long id, Entry entry, ResponseMeta meta) {
        SliceKey slice = entry.slice();
        metaByResponse.merge(
                slice.resource() + slice.variant(),
                new RefCounted<>(meta, 1),
                (known, added) ->
                        new RefCounted<>(isNewer(meta, known.value()) ? meta : known.value(), known.slices() + 1));
        countVaryNames(slice, 1);
        usedBytes.addAndGet(DiskFootprint.of(entry.bytes()));
        Optional.ofNullable(entries.put(id, entry)).ifPresent(this::onEntryRemoved);
    }

    private static boolean isNewer(ResponseMeta meta, ResponseMeta known) {
        return meta.generatedAtMillis() > known.generatedAtMillis()
                || (known.length() == ResponseMeta.UNKNOWN_LENGTH && meta.hasSameBytesAs(known));
    }

    void update(long id, Entry entry) {
        entries.replace(id, entry);
    }

    void remove(long id) {
        Optional.ofNullable(entries.remove(id)).ifPresent(this::onEntryRemoved);
    }

    private void onEntryRemoved(Entry entry) {
        usedBytes.addAndGet(-DiskFootprint.of(entry.bytes()));
        metaByResponse.computeIfPresent(
                entry.slice().resource() + entry.slice().variant(), (key, known) -> decrement(known));
        countVaryNames(entry.slice(), -1);
    }

    /** Returns the value with one reference fewer, or null, which removes it from its map, if that was the last. */
    private static <T> @Nullable RefCounted<T> decrement(RefCounted<T> known) {
        return known.slices() == 1 ? null : new RefCounted<>(known.value(), known.slices() - 1);
    }
}
