package dev.matinee.core.policy.diskarray;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/**
 * The explicit tracking of Reisslein, Hartanto and Ross. It estimates each video's request rate with an exponentially
 * weighted average, and once in each time slot gives every video a target number of replicas in proportion to that
 * rate. A video gains a replica only while it is below its target, and loses one only while it is above.
 *
 * <p>Our text of the paper lacks the weight of the average, so the weight follows from the setting
 * {@code store.disk-array.ageing}.
 */
final class ExplicitTracking implements ReplicaTarget {
    /** A video is forgotten when its average is below this share of what a single request adds. */
    private static final double FORGET_BELOW = 0.01;

    /**
     * The settings of the estimate.
     *
     * @param slotMicros how often the targets are recomputed
     * @param ageingMicros the time in which a request's weight falls to 1/e
     */
    record Tuning(long slotMicros, long ageingMicros) {}

    record SavedSlot(long slot) implements StoreEntry {}

    record SavedEstimate(Video video, double weightedRequests) implements StoreEntry {}

    /** A target is saved apart from the estimate, because it lasts for its slot even if the video is forgotten. */
    record SavedTarget(long video, long replicas) implements StoreEntry {}

    private static final class Estimate {
        private final Video video;
        private double weightedRequests;

        Estimate(Video video) {
            this.video = video;
        }
    }

    private final Tuning tuning;
    private final StripeLayout layout;
    private final long capacityBytes;
    private final Long2ObjectMap<Estimate> estimates = new Long2ObjectOpenHashMap<>();

    /** Sorted once in each slot. The order changes little between slots, so sorting the same list again is cheap. */
    private final List<Estimate> mostPopularFirst = new ArrayList<>();

    /** Each video's target number of replicas. A video with no entry has a target of zero. */
    private final Long2LongMap targets = new Long2LongOpenHashMap();

    private long slot;

    ExplicitTracking(Tuning tuning, StripeLayout layout, long capacityBytes) {
        this.tuning = tuning;
        this.layout = layout;
        this.capacityBytes = capacityBytes;
    }

    @Override
    public void onRequest(Access access) {
        long currentSlot = access.atMicros() / tuning.slotMicros();
        if (currentSlot > slot) {
            updateTargets();
            age((double) (currentSlot - slot) * tuning.slotMicros());
            slot = currentSlot;
        }
        // A video that is larger than a group can never be stored, so it must not take a share of the replicas.
        if (access.video().sizeBytes() <= capacityBytes / layout.groups()) {
            estimates.computeIfAbsent(access.video().id(), unused -> track(access.video())).weightedRequests++;
        }
    }

    private Estimate track(Video video) {
        Estimate estimate = new Estimate(video);
        mostPopularFirst.add(estimate);
        return estimate;
    }

    private void updateTargets() {
        mostPopularFirst.sort((a, b) -> Double.compare(b.weightedRequests, a.weightedRequests));
        double meanBytes = mostPopularFirst.stream()
                .mapToLong(estimate -> estimate.video.sizeBytes())
                .average()
                .orElse(1);
        double[] weights = mostPopularFirst.stream()
                .mapToDouble(estimate -> estimate.weightedRequests)
                .toArray();
        int[] replicaCounts = ReplicaAllocator.allocate(
                weights, layout.replicaCapacity(capacityBytes, meanBytes), 0, layout.groups());
        targets.clear();
        for (int rank = 0; rank < replicaCounts.length && replicaCounts[rank] > 0; rank++) {
            targets.put(mostPopularFirst.get(rank).video.id(), replicaCounts[rank]);
        }
    }

    private void age(double micros) {
        double decay = StrictMath.exp(-micros / tuning.ageingMicros());
        mostPopularFirst.forEach(estimate -> estimate.weightedRequests *= decay);
        while (!mostPopularFirst.isEmpty()
                && mostPopularFirst.get(mostPopularFirst.size() - 1).weightedRequests < FORGET_BELOW) {
            estimates.remove(
                    mostPopularFirst.remove(mostPopularFirst.size() - 1).video.id());
        }
    }

    @Override
    public boolean wantsAnother(ReplicaSet replicaSet) {
        return replicaSet.replicas.size() < targets.get(replicaSet.video.id());
    }

    @Override
    public boolean canSpareOne(ReplicaSet replicaSet) {
        return replicaSet.replicas.size() > targets.get(replicaSet.video.id());
    }

    @Override
    public void saveTo(List<StoreEntry> entries) {
        entries.add(new SavedSlot(slot));
        // The sort in each slot is stable, so the order of this list decides the ties.
        mostPopularFirst.forEach(estimate -> entries.add(new SavedEstimate(estimate.video, estimate.weightedRequests)));
        targets.keySet()
                .longStream()
                .sorted()
                .forEachOrdered(video -> entries.add(new SavedTarget(video, targets.get(video))));
    }

    @Override
    public void restore(List<StoreEntry> entries) {
        StoreEntry.select(entries, SavedSlot.class).forEach(saved -> slot = saved.slot());
        for (SavedEstimate saved : StoreEntry.select(entries, SavedEstimate.class)) {
            Estimate estimate = track(saved.video());
            estimate.weightedRequests = saved.weightedRequests();
            estimates.put(saved.video().id(), estimate);
        }
        StoreEntry.select(entries, SavedTarget.class).forEach(saved -> targets.put(saved.video(), saved.replicas()));
    }
}
