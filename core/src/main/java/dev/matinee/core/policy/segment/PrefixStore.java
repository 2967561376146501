package dev.matinee.core.policy.segment;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.policy.classic.VideoHeap;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.List;

/**
 * Prefix caching: keeps the beginning of as many videos as possible, so that playback can start from the cache.
 *
 * <p>A fixed prefix length would leave a large store mostly empty. So each video is entitled to an equal share of the
 * capacity, and may exceed it while there is free space. To make room, the store first shortens prefixes that exceed
 * the share. A share is never shorter than a minimum playing time, and when no prefix exceeds it, the least recently
 * used video is evicted whole.
 */
final class PrefixStore extends SegmentStore {
    private final long capacityBytes;
    private final long minPrefixMicros;
    private final VideoHeap longestFirst = new VideoHeap();

    /** An LRU list: every video has the same priority, so the heap orders them by their latest request. */
    private final VideoHeap oldestFirst = new VideoHeap();

    PrefixStore(Segmentation segmentation, StoreContext context, long minPrefixMicros) {
        super(segmentation, context, context.capacityBytes());
        this.capacityBytes = context.capacityBytes();
        this.minPrefixMicros = minPrefixMicros;
        storage.addTruncationListener(remaining -> {
            longestFirst.updatePriority(remaining.video(), (double) -remaining.bytes());
            if (remaining.bytes() == 0) {
                removeFromHeaps(remaining.video());
            }
        });
    }

    @Override
    public long request(Access access) {
        long video = access.video().id();
        long served = storedBytesFor(access);
        long share = fairShareBytes(access.video());
        long guaranteedBytes = Math.min(segmentation.endOf(access), share);
        removeFromHeaps(video);
        while (storage.shortfall(video, guaranteedBytes) > 0) {
            if (bytesOf(longestFirst.lowest()) > share) {
                storage.evict(longestFirst.lowest(), storage.shortfall(video, guaranteedBytes), share);
            } else {
                storage.evict(oldestFirst.lowest(), capacityBytes, 0);
            }
        }
        storage.extend(video, segmentation.endOf(access));
        if (bytesOf(video) > 0) {
            longestFirst.put(video, (double) -bytesOf(video));
            oldestFirst.put(video, 0);
        }
        return served;
    }

    /**
     * Returns the prefix length that this video is entitled to: an equal share in whole segments, but at least the
     * minimum.
     */
    private long fairShareBytes(Video video) {
        long minBytes = segmentation.ceiling(video, Math.max(1, Video.bytesIn(minPrefixMicros, video.bitsPerSecond())));
        int videos = storage.videoCount() + (bytesOf(video.id()) == 0 ? 1 : 0);
        return Math.max(minBytes, segmentation.floor(capacityBytes / videos));
    }

    private void removeFromHeaps(long video) {
        longestFirst.remove(video);
        oldestFirst.remove(video);
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        oldestFirst.saveTo(entries);
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        oldestFirst.restore(entries);
        // A request puts its video in both heaps, so the order of one also breaks the ties of the other.
        for (VideoHeap.RankedVideo saved : StoreEntry.select(entries, VideoHeap.RankedVideo.class)) {
            longestFirst.put(saved.video(), (double) -bytesOf(saved.video()));
        }
    }
}
