package dev.matinee.core.policy.twophase;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.knapsack.KnapsackSolver;
import dev.matinee.core.policy.twophase.PopularityCounts.CachedVideo;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * Two-phase replacement, from Wang, Lin, Huang and Chen, "An Effective Data Replacement Scheme within Video Proxy for
 * VOD System".
 *
 * <p>Phase one is a cheap filter: it compares request counts to decide whether a missed video is a candidate for
 * admission. Phase two solves a 0-1 knapsack over the cached videos and the candidate, with profit = frequency x size,
 * and so keeps the videos that save the most bytes.
 *
 * <p>The paper leaves these points open, and we decide them as follows:
 *
 * <ul>
 *   <li>A video that fits in free space is always admitted.
 *   <li>Counts are halved each period, so that the store follows changing popularity.
 *   <li>A tie keeps what is cached.
 *   <li>Predict mode starts once there is a previous period to predict from.
 * </ul>
 *
 * <p>There are two deviations. A store of more than {@link #MAX_VIDEOS_FOR_EXACT} videos chooses its victims greedily.
 * Under pooled placement, each frequency is multiplied by the video's {@link StoreContext#worth() worth}.
 */
final class TwoPhaseStore implements RestorableStore {
    /** A larger store has thousands of videos with equal counts, and an exact search would have to examine them all. */
    static final int MAX_VIDEOS_FOR_EXACT = 2000;

    private final TwoPhasePolicy policy;
    private final StoreContext context;
    private final PopularityCounts popularity = new PopularityCounts();
    private final AgingSchedule schedule;
    private long usedBytes;

    TwoPhaseStore(TwoPhasePolicy policy, StoreContext context) {
        this.policy = policy;
        this.context = context;
        this.schedule = new AgingSchedule(policy.periodMicros(), popularity);
    }

    @Override
    public long request(Access access) {
        Video video = access.video();
        schedule.advanceTo(access.atMicros());
        double requests = popularity.recordRequest(video.id());
        if (popularity.isCached(video.id())) {
            return access.wantedBytes();
        }
        double frequency = requests * context.worth().applyAsDouble(video.id());
        long missingBytes = usedBytes + video.sizeBytes() - context.capacityBytes();
        if (missingBytes <= 0) {
            admit(video);
        } else if (video.sizeBytes() <= context.capacityBytes() && passesPhaseOne(frequency)) {
            runPhaseTwo(video, frequency, missingBytes);
        }
        return 0;
    }

    private boolean passesPhaseOne(double frequency) {
        double frequencyToBeat = switch (policy.phaseOne()) {
            case SOME -> popularity.minCachedFrequency();
            case EVERY -> popularity.maxCachedFrequency();
        };
        return frequency > frequencyToBeat || (policy.predict() && isPredictedToRise(frequency));
    }

    /** Implements predict mode: returns true with probability frequency / threshold. */
    private boolean isPredictedToRise(double frequency) {
        double threshold = schedule.threshold();
        return threshold > 0 && context.random().nextDouble() < frequency / threshold;
    }

    private void runPhaseTwo(Video video, double frequency, long missingBytes) {
        double value = frequency * video.sizeBytes();
        KnapsackSolver.Choice<CachedVideo> choice = popularity.leastFirst().size() <= MAX_VIDEOS_FOR_EXACT
                ? KnapsackSolver.cheapestVictims(popularity.leastFirst(), missingBytes, value)
                : KnapsackSolver.greedyVictims(popularity.leastFirst(), missingBytes, value);
        context.meters().count(TwoPhasePolicy.KNAPSACKS);
        if (!choice.exact()) {
            context.meters().count(TwoPhasePolicy.INEXACT_KNAPSACKS);
        }
        if (!choice.victims().isEmpty()) {
            choice.victims().forEach(this::evict);
            admit(video);
        }
    }

    private void evict(CachedVideo victim) {
        popularity.uncache(victim);
        usedBytes -= victim.bytes();
        context.dropped(victim.video());
    }

    private void admit(Video video) {
        popularity.cache(video, context.worth().applyAsDouble(video.id()));
        usedBytes += video.sizeBytes();
        context.nowHolds(video.id(), video.sizeBytes());
    }

    @Override
    public boolean weighsCopies() {
        return true;
    }

    @Override
    public void revalue(long video) {
        if (popularity.isCached(video)) {
            popularity.setWorth(video, context.worth().applyAsDouble(video));
        }
    }

    @Override
    public long bytesOf(long video) {
        return popularity.bytesOf(video);
    }

    @Override
    public List<Holding> holdings() {
        return popularity.leastFirst().stream()
                .map(entry -> new Holding(entry.video(), entry.bytes()))
                .toList();
    }

    @Override
    public long usedBytes() {
        return usedBytes;
    }

    @Override
    public List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>();
        popularity.saveTo(entries);
        schedule.saveTo(entries);
        return entries;
    }

    /** Each video keeps the worth that it was saved with, until {@link #revalue} is called for it. */
    @Override
    public void restore(List<StoreEntry> entries) {
        popularity.restore(entries);
        schedule.restore(entries);
        for (CachedVideo cached : popularity.leastFirst()) {
            usedBytes += cached.bytes();
            context.nowHolds(cached.video(), cached.bytes());
        }
    }
}
