package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.Placement;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.hierarchy.RevenueTable;
import dev.matinee.core.hierarchy.ServerResources;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Manages the copies of videos at one server. It says which videos the server can serve, and counts requests. Under the
 * rule {@code revenue-cost}, those counts decide which relayed videos the server keeps.
 */
final class ReplicaManager {
    /** A copy that is stored, or is waiting for space. */
    record SavedCopy(Video video, ReplicaStore.State state) implements SavedItem {}

    /** Whether the copies that are still planned belong to a revision, and so will count as reallocations. */
    record SavedPlanKind(boolean isRevision) implements SavedItem {}

    /** A video's frequency in the {@link RevenueTable}. */
    record SavedFrequency(long video, double frequency) implements SavedItem {}

    /** The requests for a video that the root has not been told of. */
    record SavedUnreported(long video, int requests) implements SavedItem {}

    private final HierarchyDeployment deployment;
    private final Context context;
    private final ReplicaStore replicaStore;
    private final RevenueTable revenueTable;

    /** How often the server's own clients have asked for each video since the last report to the root. */
    private final SortedMap<Long, Integer> unreported = new TreeMap<>();

    ReplicaManager(HierarchyDeployment deployment, Context context, ServerResources resources) {
        this.deployment = deployment;
        this.context = context;
        this.replicaStore =
                new ReplicaStore(deployment.vertex(context.self()).limits().storageBytes(), context);
        this.revenueTable = new RevenueTable(replicaStore, resources);
    }

    /**
     * Returns this server's copy of the video, at the copy's bit rate, or empty if it has none. The root has every
     * video at the lowest rate. Those copies are not in its replica store, so the last copy of a video is never
     * dropped.
     */
    Optional<Video> copyOf(Video video) {
        return context.self().equals(HierarchyDeployment.ROOT)
                ? Optional.of(video.atBitRate(deployment.bitRates().get(0)))
                : replicaStore.findStored(video.id()).map(ReplicaStore.StoredCopy::video);
    }

    /** Returns the copy if this server can upload it to another. The root can upload any. */
    Optional<Video> sameCopyAs(Video copy) {
        return context.self().equals(HierarchyDeployment.ROOT)
                ? Optional.of(copy)
                : copyOf(copy).filter(copy::equals);
    }

    ReplicaStore replicaStore() {
        return replicaStore;
    }

    /** Counts requests that reach this server, either from its own clients or in a seek from a server below. */
    void countRequests(Video video, int requests, boolean fromOwnClients) {
        revenueTable.recordRequests(video.id(), requests);
        if (fromOwnClients && deployment.revisesPlans()) {
            unreported.merge(video.id(), requests, Integer::sum);
        }
    }

    /** Returns the counts for the next report to the root, and resets them. */
    List<Placement.Requests> takeUnreported() {
        List<Placement.Requests> requests = new ArrayList<>();
        unreported.forEach((video, count) -> requests.add(new Placement.Requests(video, count)));
        unreported.clear();
        return List.copyOf(requests);
    }

    /** Considers keeping a copy of a video that this server has started to relay. */
    void onStreamPassing(Video copy) {
        revenueTable.offer(copy);
    }

    /**
     * Resets the request counts to a share of the plan's expected requests.
     * If the counts started from zero, the day's first few requests would displace well-chosen copies.
     */
    void expectRequestsOf(Placement.Share plan) {
        revenueTable.scaleFrequencies(0);
        plan.requests()
                .forEach(expected -> revenueTable.recordRequests(
                        expected.video(), expected.count() * deployment.countsFromForecast()));
    }

    /** Starts a day without a plan. The copies stay, and a share of yesterday's counts stands in for the forecast. */
    void carryOver() {
        revenueTable.scaleFrequencies(deployment.countsFromForecast());
    }

    List<SavedItem> saveStore() {
        List<SavedItem> items = new ArrayList<>();
        items.add(new SavedPlanKind(replicaStore.planIsRevision()));
        replicaStore.copies().forEach(copy -> items.add(new SavedCopy(copy.video(), copy.state())));
        revenueTable.frequencies().forEach((video, frequency) -> items.add(new SavedFrequency(video, frequency)));
        return items;
    }

    List<SavedItem> handOver() {
        List<SavedItem> items = new ArrayList<>();
        unreported.forEach((video, requests) -> items.add(new SavedUnreported(video, requests)));
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedPlanKind kind) {
                replicaStore.restorePlanIsRevision(kind.isRevision());
            } else if (item instanceof SavedCopy copy) {
                replicaStore.restoreCopy(copy.video(), copy.state());
            } else if (item instanceof SavedFrequency saved) {
                revenueTable.recordRequests(saved.video(), saved.frequency());
            } else if (item instanceof SavedUnreported saved) {
                unreported.put(saved.video(), saved.requests());
            }
        }
    }
}
