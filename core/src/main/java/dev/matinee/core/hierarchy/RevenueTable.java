package dev.matinee.core.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.knapsack.KnapsackItem;
import dev.matinee.core.knapsack.KnapsackSolver;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The replacement rule of Zhou, Xu, Burchard and Lüling, "A Video Replacement Policy based on Revenue to Cost Ratio in
 * a Multicast TV-Anytime System". Each server values a copy by metric = frequency x revenue / cost.
 *
 * <p>When a stream passes through, the server keeps a copy of it if there is space. Otherwise it finds the set of
 * copies with the least total metric that frees enough space, and replaces them if that total is below the new copy's
 * metric.
 *
 * <p>The paper also replaces on a tie. That would copy a video for no gain, so here a tie keeps what is stored.
 */
public final class RevenueTable {
    /** A frequency that has been scaled below this is removed, which bounds the table. */
    private static final double FORGET_BELOW = 0.001;

    private record Candidate(ReplicaStore.StoredCopy copy, long bytes, double value) implements KnapsackItem {}

    private final ReplicaStore replicas;
    private final ServerResources resources;
    private final Long2DoubleMap frequencies = new Long2DoubleOpenHashMap();

    public RevenueTable(ReplicaStore replicas, ServerResources resources) {
        this.replicas = replicas;
        this.resources = resources;
    }

    /** Adds observed or expected requests to a video's frequency. */
    public void recordRequests(long video, double requests) {
        frequencies.mergeDouble(video, requests, Double::sum);
    }

    /** Multiplies every frequency by this share, as at the start of a day. Zero clears the table. */
    public void scaleFrequencies(double share) {
        frequencies.long2DoubleEntrySet().forEach(entry -> entry.setValue(entry.getDoubleValue() * share));
        frequencies.values().removeIf(frequency -> frequency < FORGET_BELOW);
    }

    /** Returns a copy of the frequencies, by video id. */
    public SortedMap<Long, Double> frequencies() {
        return new TreeMap<>(frequencies);
    }

    double metric(Video copy) {
        return frequencies.get(copy.id())
                * RevenueFormula.revenueOf((double) copy.sizeBytes())
                / resources.cost(copy.bitsPerSecond());
    }

    /**
     * Applies the rule to a video whose stream passes through this server. If the victims' streams still occupy the
     * space, the copy is stored from a later stream of the same bit rate.
     */
    public void offer(Video passing) {
        Optional<ReplicaStore.StoredCopy> known = replicas.find(passing.id());
        if (known.isEmpty() && makeRoomFor(passing)) {
            known = Optional.of(replicas.addPending(passing));
        }
        known.filter(copy -> copy.video().equals(passing)).ifPresent(replicas::storeIfSpaceIsFree);
    }

    private boolean makeRoomFor(Video newcomer) {
        long missingBytes = newcomer.sizeBytes() - replicas.uncommittedBytes();
        if (missingBytes <= 0) {
            return true;
        }
        double newcomerMetric = metric(newcomer);
        List<Candidate> candidates = new ArrayList<>();
        for (ReplicaStore.StoredCopy copy : replicas.copies()) {
            double metric = metric(copy.video());
            if (metric < newcomerMetric) {
                candidates.add(new Candidate(copy, copy.video().sizeBytes(), metric));
            }
        }
        candidates.sort(Comparator.comparingDouble(KnapsackItem::valuePerByte));
        List<Candidate> victims = KnapsackSolver.cheapestVictims(candidates, missingBytes, newcomerMetric)
                .victims();
        victims.forEach(victim -> replicas.drop(victim.copy()));
        return !victims.isEmpty();
    }
}
