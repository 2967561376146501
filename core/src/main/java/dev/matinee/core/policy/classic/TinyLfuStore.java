package dev.matinee.core.policy.classic;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * W-TinyLFU, from Einziger, Friedman and Manes, "TinyLFU: A Highly Efficient Cache Admission Policy".
 *
 * <p>A new video enters an LRU window of 1% of the capacity. When it leaves the window, it is admitted to the main area
 * only if a {@link CountMinSketch} estimates more requests for it than for each video that it would evict. The main
 * area is a segmented LRU: videos start on probation, and a hit promotes them to the protected queue, which may take
 * 80% of the area.
 *
 * <p>Unlike Caffeine's, the window has a fixed size. Since sizes differ, a candidate may need several victims. They are
 * compared and evicted one at a time, so a candidate that loses to a later victim has still evicted the earlier ones.
 */
public final class TinyLfuStore implements RestorableStore {
    private final StoreContext context;
    private final long windowCapacityBytes;
    private final long protectedCapacityBytes;
    private final VideoQueue window = new VideoQueue();
    private final VideoQueue probation = new VideoQueue();
    private final VideoQueue protectedQueue = new VideoQueue();
    private final CountMinSketch sketch = new CountMinSketch();

    public TinyLfuStore(StoreContext context) {
        this.context = context;
        this.windowCapacityBytes = context.capacityBytes() / 100;
        this.protectedCapacityBytes = (context.capacityBytes() - windowCapacityBytes) / 5 * 4;
    }

    @Override
    public long request(Access access) {
        Video video = access.video();
        sketch.increment(video.id());
        if (protectedQueue.moveToEnd(video.id()) || window.moveToEnd(video.id()) || promote(video.id())) {
            return access.wantedBytes();
        }
        if (video.sizeBytes() <= context.capacityBytes()) {
            admit(video);
        }
        return 0;
    }

    /** Moves a video from probation to the protected queue, and returns whether it was on probation. */
    private boolean promote(long video) {
        long bytes = probation.remove(video);
        if (bytes > 0) {
            protectedQueue.add(video, bytes);
            while (protectedQueue.bytes() > protectedCapacityBytes) {
                probation.add(protectedQueue.removeOldest());
            }
        }
        return bytes > 0;
    }

    private void admit(Video video) {
        window.add(video.id(), video.sizeBytes());
        sketch.growTo(window.size() + probation.size() + protectedQueue.size());
        while (window.bytes() > windowCapacityBytes) {
            Holding candidate = window.removeOldest();
            if (evictFor(candidate)) {
                probation.add(candidate);
            } else if (candidate.video() != video.id()) {
                // The new video has not been announced yet, so its rejection needs no announcement either.
                context.dropped(candidate.video());
            }
        }
        while (usedBytes() > context.capacityBytes()) {
            context.dropped(victimQueue().removeOldest().video());
        }
        if (bytesOf(video.id()) > 0) {
            context.nowHolds(video.id(), video.sizeBytes());
        }
    }

    /**
     * Evicts less frequently requested videos until the candidate fits in the store, and returns whether it does. The
     * main area may use the space that the window leaves free.
     */
    private boolean evictFor(Holding candidate) {
        int requests = sketch.estimate(candidate.video());
        while (usedBytes() + candidate.bytes() > context.capacityBytes()) {
            if (victimQueue().isEmpty()
                    || requests <= sketch.estimate(victimQueue().oldest())) {
                return false;
            }
            context.dropped(victimQueue().removeOldest().video());
        }
        return true;
    }

    private VideoQueue victimQueue() {
        return probation.isEmpty() ? protectedQueue : probation;
    }

    @Override
    public long bytesOf(long video) {
        return window.bytesOf(video) + probation.bytesOf(video) + protectedQueue.bytesOf(video);
    }

    @Override
    public List<Holding> holdings() {
        return VideoQueue.holdings(window, probation, protectedQueue);
    }

    @Override
    public long usedBytes() {
        return window.bytes() + probation.bytes() + protectedQueue.bytes();
    }

    @Override
    public List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>();
        VideoQueue.saveTo(entries, window, probation, protectedQueue);
        sketch.saveTo(entries);
        return entries;
    }

    @Override
    public void restore(List<StoreEntry> entries) {
        VideoQueue.restore(entries, window, probation, protectedQueue);
        sketch.restore(entries);
        holdings().forEach(held -> context.nowHolds(held.video(), held.bytes()));
    }
}
