package dev.matinee.core.policy.classic;

import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A count-min sketch that estimates how often each video was requested recently, for {@link TinyLfuStore}.
 *
 * <p>Each video hashes to four counters in one shared table, and its estimate is the smallest of them. Counters
 * saturate at 15. All counters are halved periodically, so that old requests lose their weight.
 */
final class CountMinSketch {
    /** The size of the saved table, and the request count that decides when it is next halved. */
    record SavedSketch(int counters, long requests) implements StoreEntry {}

    /** Consecutive counters of the saved table, packed sixteen to a word with the first in the lowest bits. */
    record CounterChunk(int firstIndex, List<Long> words) implements StoreEntry {}

    private static final int HASHES = 4;
    private static final int MAX_COUNT = 15;
    private static final int COUNTERS_PER_VIDEO = 16;

    /** Counters are halved when the request count reaches this many for each video that the table is sized for. */
    private static final int REQUESTS_PER_VIDEO = 10;

    private static final int MAX_COUNTERS = 1 << 30;

    private static final int BITS_PER_COUNTER = 4;
    private static final int COUNTERS_PER_WORD = Long.SIZE / BITS_PER_COUNTER;

    /** A chunk has 256 counters, which keeps an entry small and divides every size that the table can have. */
    private static final int WORDS_PER_CHUNK = 16;

    private byte[] counters = new byte[1024];
    private long requests;

    /**
     * Enlarges the table to suit this many cached videos. An index is the low bits of a hash, so copying the table into
     * both halves of one twice the size preserves every estimate.
     */
    void growTo(int videos) {
        while (counters.length < (long) videos * COUNTERS_PER_VIDEO && counters.length < MAX_COUNTERS) {
            int half = counters.length;
            counters = Arrays.copyOf(counters, 2 * half);
            for (int index = 0; index < half; index++) {
                counters[half + index] = counters[index];
            }
        }
    }

    void increment(long video) {
        for (int hash = 0; hash < HASHES; hash++) {
            int index = indexOf(video, hash);
            counters[index] = (byte) Math.min(MAX_COUNT, counters[index] + 1);
        }
        if (++requests >= (long) counters.length / COUNTERS_PER_VIDEO * REQUESTS_PER_VIDEO) {
            requests /= 2;
            for (int index = 0; index < counters.length; index++) {
                counters[index] = (byte) (counters[index] / 2);
            }
        }
    }

    int estimate(long video) {
        int min = MAX_COUNT;
        for (int hash = 0; hash < HASHES; hash++) {
            min = Math.min(min, counters[indexOf(video, hash)]);
        }
        return min;
    }

    private int indexOf(long video, int hash) {
        return (int) HashCommon.murmurHash3(video * HASHES + hash + 1) & (counters.length - 1);
    }

    void saveTo(List<StoreEntry> entries) {
        entries.add(new SavedSketch(counters.length, requests));
        for (int first = 0; first < counters.length; first += WORDS_PER_CHUNK * COUNTERS_PER_WORD) {
            List<Long> words = new ArrayList<>(WORDS_PER_CHUNK);
            for (int word = 0; word < WORDS_PER_CHUNK; word++) {
                words.add(pack(first + word * COUNTERS_PER_WORD));
            }
            entries.add(new CounterChunk(first, List.copyOf(words)));
        }
    }

    void restore(List<StoreEntry> entries) {
        for (SavedSketch saved : StoreEntry.select(entries, SavedSketch.class)) {
            counters = new byte[saved.counters()];
            requests = saved.requests();
        }
        for (CounterChunk chunk : StoreEntry.select(entries, CounterChunk.class)) {
            for (int word = 0; word < WORDS_PER_CHUNK; word++) {
                unpack(chunk.words().get(word), chunk.firstIndex() + word * COUNTERS_PER_WORD);
            }
        }
    }

    private long pack(int firstIndex) {
        long word = 0;
        for (int offset = 0; offset < COUNTERS_PER_WORD; offset++) {
            word |= (long) counters[firstIndex + offset] << (offset * BITS_PER_COUNTER);
        }
        return word;
    }

    private void unpack(long word, int firstIndex) {
        for (int offset = 0; offset < COUNTERS_PER_WORD; offset++) {
            counters[firstIndex + offset] = (byte) ((word >>> (offset * BITS_PER_COUNTER)) & MAX_COUNT);
        }
    }
}
