package dev.matinee.core.policy.adaptive;

import dev.matinee.core.policy.classic.VideoHeap;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMaps;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps the videos with the highest score, which is the rate of use that a {@link RateEstimator} expects of a video
 * times the {@linkplain StoreContext#worth() worth} of a copy. The policy is our own.
 *
 * <p>A missed video is admitted only if every video that must make way for it has a lower score. The store also
 * remembers a bounded number of videos that it does not hold, so that one which is asked for often can earn its place.
 */
public final class AdaptiveLfuStore implements RestorableStore {
    /**
     * A video that is remembered, with the fields of its {@link RequestHistory}. Zero bytes means that it is not held.
     */
    record SavedHistory(long video, long bytes, double worth, long countedAt, List<Long> counts)
            implements StoreEntry {}

    record SavedClock(long requests, long rescoredAt, int horizon) implements StoreEntry {}

    /** The records in which the store is saved, apart from those of its {@link VideoHeap}. */
    public static final List<Class<?>> SAVED_TYPES =
            List.of(SavedHistory.class, SavedClock.class, RateEstimator.SavedWeight.class);

    /** The store remembers this many videos that it does not hold for each that it does, and a fixed number more. */
    private static final int REMEMBERED_PER_HELD = 4;

    private static final int MIN_REMEMBERED = 4_096;
    /** Scores fade, and so all are worked out again from time to time. That costs this many scores for each request. */
    private static final int RESCORES_PER_REQUEST = 8;

    private static final class HeldVideo {
        private final RequestHistory history;
        private final long bytes;
        private double worth;

        HeldVideo(RequestHistory history, long bytes, double worth) {
            this.history = history;
            this.bytes = bytes;
            this.worth = worth;
        }
    }

    private final StoreContext context;
    private final RateEstimator estimator = new RateEstimator();
    private final Long2ObjectMap<HeldVideo> held = new Long2ObjectLinkedOpenHashMap<>();
    /** The videos that are remembered but not held, from the one that was asked for or evicted longest ago. */
    private final Long2ObjectLinkedOpenHashMap<RequestHistory> remembered = new Long2ObjectLinkedOpenHashMap<>();

    private final VideoHeap lowestFirst = new VideoHeap();
    /** Space for one video's counts, which saves allocating it for every score. */
    private final double[] counts = new double[RequestHistory.COUNTS];
    /** The store's clock: the number of requests so far. */
    private long requests;

    private long rescoredAt;
    /** A video stays for at least about as many requests as there are videos, so the rates are predicted that far. */
    private int horizon;

    private long usedBytes;

    public AdaptiveLfuStore(StoreContext context) {
        this.context = context;
    }

    @Override
    public long request(Access access) {
        long video = access.video().id();
        advance();
        HeldVideo hit = held.get(video);
        if (hit != null) {
            recordUse(hit.history, RequestHistory.Use.LATER_REQUEST);
            lowestFirst.put(video, scoreOf(hit));
            return access.wantedBytes();
        }
        RequestHistory known = remembered.remove(video);
        RequestHistory history = known == null ? new RequestHistory(requests) : known;
        recordUse(history, known == null ? RequestHistory.Use.FIRST_REQUEST : RequestHistory.Use.LATER_REQUEST);
        HeldVideo candidate = new HeldVideo(
                history, access.video().sizeBytes(), context.worth().applyAsDouble(video));
        double score = scoreOf(candidate);
        if (candidate.bytes <= context.capacityBytes() && makeRoom(candidate.bytes, score)) {
            hold(video, candidate);
            lowestFirst.put(video, score);
        } else {
            remembered.put(video, history);
        }
        forgetOldest();
        return 0;
    }

    private void advance() {
        requests++;
        horizon = held.size();
        estimator.advance(horizon);
        if ((requests - rescoredAt) * RESCORES_PER_REQUEST >= held.size()) {
            rescoredAt = requests;
            Long2ObjectMaps.fastForEach(
                    held, entry -> lowestFirst.updatePriority(entry.getLongKey(), scoreOf(entry.getValue())));
        }
    }

    private void recordUse(RequestHistory history, RequestHistory.Use use) {
        history.readAt(requests, counts);
        estimator.learn(use, counts);
        history.add(use, requests, counts);
    }

    private double scoreOf(HeldVideo video) {
        video.history.readAt(requests, counts);
        return estimator.rateOf(counts) * video.worth;
    }

    /**
     * Evicts videos with lower scores until these bytes fit. If that is not possible, evicts none and returns false.
     */
    private boolean makeRoom(long bytes, double score) {
        List<VideoHeap.RankedVideo> victims = new ArrayList<>();
        long missingBytes = usedBytes + bytes - context.capacityBytes();
        while (missingBytes > 0 && lowestFirst.lowestPriority() < score) {
            long victim = lowestFirst.lowest();
            victims.add(new VideoHeap.RankedVideo(victim, lowestFirst.lowestPriority()));
            lowestFirst.remove(victim);
            missingBytes -= bytesOf(victim);
        }
        if (missingBytes > 0) {
            victims.forEach(spared -> lowestFirst.put(spared.video(), spared.priority()));
            return false;
        }
        victims.forEach(victim -> evict(victim.video()));
        return true;
    }

    private void evict(long video) {
        HeldVideo victim = held.remove(video);
        usedBytes -= victim.bytes;
        remembered.put(video, victim.history);
        context.dropped(video);
    }

    private void hold(long video, HeldVideo copy) {
        held.put(video, copy);
        usedBytes += copy.bytes;
        context.nowHolds(video, copy.bytes);
    }

    private void forgetOldest() {
        while (remembered.size() > MIN_REMEMBERED + (long) REMEMBERED_PER_HELD * held.size()) {
            remembered.removeFirst().readAt(requests, counts);
            estimator.forget(counts);
        }
    }

    @Override
    public boolean weighsCopies() {
        return true;
    }

    @Override
    public void revalue(long video) {
        HeldVideo copy = held.get(video);
        if (copy != null) {
            copy.worth = context.worth().applyAsDouble(video);
            lowestFirst.updatePriority(video, scoreOf(copy));
        }
    }

    @Override
    public void recordPeerUse(long video) {
        HeldVideo copy = held.get(video);
        if (copy != null) {
            recordUse(copy.history, RequestHistory.Use.BY_PEER);
            lowestFirst.put(video, scoreOf(copy));
        }
    }

    @Override
    public long bytesOf(long video) {
        HeldVideo copy = held.get(video);
        return copy == null ? 0 : copy.bytes;
    }

    @Override
    public List<Holding> holdings() {
        return held.long2ObjectEntrySet().stream()
                .map(entry -> new Holding(entry.getLongKey(), entry.getValue().bytes))
                .toList();
    }

    @Override
    public long usedBytes() {
        return usedBytes;
    }

    @Override
    public List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>(List.of(new SavedClock(requests, rescoredAt, horizon)));
        held.forEach((video, copy) -> entries.add(
                new SavedHistory(video, copy.bytes, copy.worth, copy.history.countedAt(), copy.history.counts())));
        remembered.forEach(
                (video, history) -> entries.add(new SavedHistory(video, 0, 0, history.countedAt(), history.counts())));
        lowestFirst.saveTo(entries);
        estimator.saveTo(entries);
        return entries;
    }

    @Override
    public void restore(List<StoreEntry> entries) {
        SavedClock clock = StoreEntry.select(entries, SavedClock.class).get(0);
        requests = clock.requests();
        rescoredAt = clock.rescoredAt();
        horizon = clock.horizon();
        for (SavedHistory saved : StoreEntry.select(entries, SavedHistory.class)) {
            RequestHistory history = new RequestHistory(saved.countedAt(), saved.counts());
            if (saved.bytes() > 0) {
                hold(saved.video(), new HeldVideo(history, saved.bytes(), saved.worth()));
            } else {
                remembered.put(saved.video(), history);
            }
        }
        lowestFirst.restore(entries);
        estimator.restore(entries);
        estimator.setHorizon(horizon);
    }
}
