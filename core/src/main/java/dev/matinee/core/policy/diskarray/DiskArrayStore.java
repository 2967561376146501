package dev.matinee.core.policy.diskarray;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The proxy of Reisslein, Hartanto and Ross, "Interactive Video Streaming with Proxy Servers". Holding a video is not
 * enough for a hit: a group of disks with a replica must admit the stream, given the load on the access link.
 *
 * <p>If no replica admits the stream and the {@link ReplicaTarget} allows another, the store makes one, evicting
 * replicas of other videos if necessary. It never interrupts a stream: a replica is evicted only if it is idle or other
 * replicas can take over its streams.
 *
 * <p>The paper leaves these points open, and we decide them as follows:
 *
 * <ul>
 *   <li>A stream goes to the least busy replica.
 *   <li>An additional replica is made instantly, and the request that caused it is a hit.
 *   <li>A miss that is being stored takes one stream's bandwidth on its disks, which also protects the replica from
 *       eviction while it is written.
 * </ul>
 *
 * <p>A restored store may add up the demands on a disk or the link in another order than the original, so an admission
 * can differ if the estimated loss is within rounding error of the limit.
 */
final class DiskArrayStore implements RestorableStore {
    record SavedReplicaSet(Video video, long requests, long lastUse) implements StoreEntry {}

    /**
     * How often to check for orphaned streams, among the removals that moved no stream. The check visits every stream,
     * so doing it after every removal would take most of a run's time.
     */
    private static final int REMOVALS_PER_CHECK = 64;

    private final StripeLayout layout;
    private final ReplicaTarget target;
    private final StoreContext context;
    private final DiskArray array;
    private final AccessLink link;
    private final DiskUseMeter useMeter;
    private final Long2ObjectMap<ReplicaSet> replicaSets = new Long2ObjectLinkedOpenHashMap<>();
    private final NavigableSet<ReplicaSet> victimsFirst;
    private long nextUse;
    private long removals;

    DiskArrayStore(DiskArrayPolicy policy, ReplicaTarget target, StoreContext context) {
        this.layout = policy.layout;
        this.target = target;
        this.context = context;
        this.array = new DiskArray(layout, context.capacityBytes());
        this.useMeter = new DiskUseMeter(context.meters());
        this.link = new AccessLink(layout, policy.linkBitsPerSecond);
        boolean byFrequency = policy.replacement == DiskArrayPolicy.Replacement.LFU;
        this.victimsFirst =
                new TreeSet<>(Comparator.<ReplicaSet>comparingLong(replicaSet -> byFrequency ? replicaSet.requests : 0)
                        .thenComparingLong(replicaSet -> replicaSet.lastUse));
        policy.plan.ifPresent(plan -> plan.place(array, context.capacityBytes()).forEach(this::register));
        context.meters().level(DiskArrayPolicy.DISKS, layout.disks());
    }

    @Override
    public long request(Access access) {
        advanceTo(access.atMicros());
        target.onRequest(access);
        double linkLoss = link.lossWith(access);
        link.addStream(access);
        ReplicaSet replicaSet = replicaSets.get(access.video().id());
        if (replicaSet == null) {
            ReplicaSet newcomer = new ReplicaSet(access.video(), layout.demandOf(access.video()));
            if (playFromNewReplica(newcomer, access, linkLoss)) {
                register(newcomer);
            }
            return 0;
        }
        victimsFirst.remove(replicaSet);
        recordUse(replicaSet);
        return recordOutcome(
                access,
                array.play(replicaSet, access.endMicros(), linkLoss)
                        || playFromNewReplica(replicaSet, access, linkLoss));
    }

    @Override
    public long lend(Access access) {
        ReplicaSet replicaSet = replicaSets.get(access.video().id());
        if (replicaSet == null) {
            return 0;
        }
        advanceTo(access.atMicros());
        boolean admitted = array.play(replicaSet, access.endMicros(), link.lossWith(access));
        if (admitted) {
            link.addStream(access);
        }
        return recordOutcome(access, admitted);
    }

    private void advanceTo(long nowMicros) {
        array.advanceTo(nowMicros);
        useMeter.advanceTo(nowMicros);
    }

    /** Counts a request for a cached video as admitted or refused, and returns the bytes served. */
    private long recordOutcome(Access access, boolean admitted) {
        if (!admitted) {
            context.meters().count(DiskArrayPolicy.NOT_ADMITTED);
            return 0;
        }
        useMeter.add(access);
        return access.wantedBytes();
    }

    /**
     * Adds a replica and starts the stream from it, if the target allows one and room can be made. Returns whether it
     * did.
     */
    private boolean playFromNewReplica(ReplicaSet replicaSet, Access access, double linkLoss) {
        if (!target.wantsAnother(replicaSet) || !array.couldEverPlay(replicaSet, linkLoss)) {
            return false;
        }
        Optional<DiskGroup> room = array.roomFor(replicaSet, linkLoss).or(() -> makeRoom(replicaSet, linkLoss));
        room.ifPresent(group -> {
            array.play(array.add(replicaSet, group), access.endMicros());
            context.meters().count(DiskArrayPolicy.COPIES_MADE);
        });
        return room.isPresent();
    }

    /**
     * Evicts replicas until one group has room for the newcomer, and returns that group, or nothing if it fails. The
     * first victim determines the group, so that nothing is evicted from disks that the newcomer will not use.
     */
    private Optional<DiskGroup> makeRoom(ReplicaSet newcomer, double linkLoss) {
        Map<DiskGroup, Boolean> canMakeRoom = new HashMap<>();
        Optional<DiskGroup> chosen = removeOneReplica(
                newcomer,
                linkLoss,
                group -> canMakeRoom.computeIfAbsent(
                        group, unused -> group.couldMakeRoomFor(newcomer.video, this::isRemovable)));
        Optional<DiskGroup> room = chosen;
        while (room.isPresent() && !room.get().hasRoomFor(newcomer.video)) {
            room = removeOneReplica(newcomer, linkLoss, chosen.orElseThrow()::equals);
        }
        return room;
    }

    /**
     * Returns whether a replica is a candidate for eviction. Its streams may still turn out not to fit on other
     * replicas.
     */
    private boolean isRemovable(Replica replica) {
        return (replica.isIdle() || replica.replicaSet.replicas.size() > 1) && target.canSpareOne(replica.replicaSet);
    }

    /**
     * Evicts the first replica in replacement order that lies on an eligible group and whose removal lets that group
     * admit the newcomer's stream. Returns the group, or nothing if there is no such replica.
     */
    private Optional<DiskGroup> removeOneReplica(
            ReplicaSet newcomer, double linkLoss, Predicate<DiskGroup> isEligible) {
        for (ReplicaSet victim : victimsFirst) {
            // Testing one replica is enough. If it is not removable, it is the video's only one, or the video has none
            // to spare.
            for (Replica replica :
                    isRemovable(victim.replicas.get(0)) ? List.copyOf(victim.replicas) : List.<Replica>of()) {
                OptionalInt moved = isEligible.test(replica.group)
                        ? array.remove(replica, group -> array.admits(group, newcomer, linkLoss))
                        : OptionalInt.empty();
                if (moved.isPresent()) {
                    onRemoved(victim, moved.getAsInt());
                    return Optional.of(replica.group);
                }
            }
        }
        return Optional.empty();
    }

    private void onRemoved(ReplicaSet replicaSet, int streamsMoved) {
        context.meters().count(DiskArrayPolicy.COPIES_REMOVED);
        context.meters().count(DiskArrayPolicy.STREAMS_MOVED, streamsMoved);
        if (streamsMoved > 0 || removals++ % REMOVALS_PER_CHECK == 0) {
            context.meters().level(DiskArrayPolicy.ORPHANED_STREAMS, array.orphanedStreams(), 0);
        }
        if (replicaSet.replicas.isEmpty()) {
            replicaSets.remove(replicaSet.video.id());
            victimsFirst.remove(replicaSet);
            context.dropped(replicaSet.video.id());
        }
    }

    private void register(ReplicaSet replicaSet) {
        replicaSets.put(replicaSet.video.id(), replicaSet);
        recordUse(replicaSet);
        context.nowHolds(replicaSet.video.id(), replicaSet.video.sizeBytes());
    }

    private void recordUse(ReplicaSet replicaSet) {
        replicaSet.requests++;
        replicaSet.lastUse = nextUse++;
        victimsFirst.add(replicaSet);
    }

    @Override
    public long bytesOf(long video) {
        ReplicaSet replicaSet = replicaSets.get(video);
        return replicaSet == null ? 0 : replicaSet.video.sizeBytes();
    }

    @Override
    public List<Holding> holdings() {
        return replicaSets.values().stream()
                .map(replicaSet -> new Holding(replicaSet.video.id(), replicaSet.video.sizeBytes()))
                .toList();
    }

    @Override
    public long usedBytes() {
        return array.usedBytes();
    }

    @Override
    public List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>();
        for (ReplicaSet replicaSet : replicaSets.values()) {
            entries.add(new SavedReplicaSet(replicaSet.video, replicaSet.requests, replicaSet.lastUse));
        }
        array.saveTo(entries, replicaSets.values());
        link.saveTo(entries);
        useMeter.saveTo(entries);
        target.saveTo(entries);
        return entries;
    }

    @Override
    public void restore(List<StoreEntry> entries) {
        removeInitialPlacement();
        StoreEntry.select(entries, SavedReplicaSet.class).forEach(this::restoreReplicaSet);
        array.restore(entries, replicaSets);
        link.restore(entries);
        useMeter.restore(entries);
        target.restore(entries);
        context.meters().level(DiskArrayPolicy.ORPHANED_STREAMS, array.orphanedStreams(), 0);
    }

    /**
     * Removes the replicas that the constructor placed under static replication, so that every mode is restored in the
     * same way. The saved store had the same placement, so no eviction is announced.
     */
    private void removeInitialPlacement() {
        replicaSets.values().forEach(array::removeAll);
        replicaSets.clear();
        victimsFirst.clear();
    }

    private void restoreReplicaSet(SavedReplicaSet saved) {
        Video video = saved.video();
        ReplicaSet replicaSet = new ReplicaSet(video, layout.demandOf(video));
        replicaSet.requests = saved.requests();
        replicaSet.lastUse = saved.lastUse();
        nextUse = Math.max(nextUse, saved.lastUse() + 1);
        replicaSets.put(video.id(), replicaSet);
        victimsFirst.add(replicaSet);
        context.nowHolds(video.id(), video.sizeBytes());
    }
}
