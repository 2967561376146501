package dev.matinee.core.policy.diskarray;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.admission.StreamMix;
import dev.matinee.core.policy.diskarray.Replica.Playback;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The replicas on the disks and the streams that are read from them. This class enforces the limits on space and
 * bandwidth, and {@link DiskArrayStore} decides which replicas to add and remove.
 *
 * <p>A {@code linkLoss} parameter is the share of bits that the access link would lose with the new stream. It counts
 * towards the same limit as the disk's own loss.
 */
final class DiskArray {
    /** A saved replica. Its group is given by its position in {@link #groups()}. */
    record SavedReplica(long video, int group) implements StoreEntry {}

    /** A saved stream, which plays from the video's replica on this group. */
    record SavedPlayback(long video, int group, long endMicros) implements StoreEntry {}

    private static final Comparator<DiskGroup> LEAST_BUSY_FIRST =
            Comparator.comparingInt(group -> group.streams.streams());

    private final StripeLayout layout;
    private final long groupBytes;
    private final List<DiskGroup> groups;
    private final Queue<Playback> byEndTime = new PriorityQueue<>(Comparator.comparingLong(stream -> stream.endMicros));
    private long usedBytes;

    DiskArray(StripeLayout layout, long capacityBytes) {
        this.layout = layout;
        this.groupBytes = capacityBytes / layout.groups();
        this.groups = Stream.generate(() -> new DiskGroup(groupBytes, layout.videosPerDisk() * layout.stripeWidth()))
                .limit(layout.groups())
                .toList();
    }

    List<DiskGroup> groups() {
        return groups;
    }

    long usedBytes() {
        return usedBytes;
    }

    /** Removes the streams that have ended by this time. */
    void advanceTo(long nowMicros) {
        while (!byEndTime.isEmpty() && byEndTime.element().endMicros <= nowMicros) {
            Playback done = byEndTime.remove();
            done.source.detach(done);
        }
    }

    /** Starts a stream from the least busy replica whose disks admit it, and returns whether there was one. */
    boolean play(ReplicaSet replicaSet, long endMicros, double linkLoss) {
        Optional<Replica> source = findSource(replicaSet, linkLoss);
        source.ifPresent(replica -> play(replica, endMicros));
        return source.isPresent();
    }

    /** Starts a stream from this replica without an admission test. */
    void play(Replica replica, long endMicros) {
        Playback playback = new Playback(endMicros, replica);
        replica.attach(playback);
        byEndTime.add(playback);
    }

    private Optional<Replica> findSource(ReplicaSet replicaSet, double linkLoss) {
        replicaSet.replicas.sort(Comparator.comparing(replica -> replica.group, LEAST_BUSY_FIRST));
        return replicaSet.replicas.stream()
                .filter(replica -> admits(replica.group, replicaSet, linkLoss))
                .findFirst();
    }

    boolean admits(DiskGroup group, ReplicaSet replicaSet, double linkLoss) {
        return layout.admission().admits(group.streams, replicaSet.demand, linkLoss);
    }

    /**
     * Returns whether an empty group could store the video and admit a stream of it. If not, evicting would be
     * pointless.
     */
    boolean couldEverPlay(ReplicaSet replicaSet, double linkLoss) {
        return replicaSet.video.sizeBytes() <= groupBytes
                && layout.admission().admits(new StreamMix(), replicaSet.demand, linkLoss);
    }

    /** Returns the least busy group that has space for a new replica and admits a stream from it. */
    Optional<DiskGroup> roomFor(ReplicaSet replicaSet, double linkLoss) {
        return groups.stream()
                .filter(group -> group.hasRoomFor(replicaSet.video) && admits(group, replicaSet, linkLoss))
                .min(LEAST_BUSY_FIRST);
    }

    Replica add(ReplicaSet replicaSet, DiskGroup group) {
        Replica replica = new Replica(replicaSet, group);
        replicaSet.replicas.add(replica);
        group.add(replica);
        usedBytes += replicaSet.video.sizeBytes();
        return replica;
    }

    /**
     * Removes a replica, provided that the video's other replicas can take over all its streams. Otherwise, or if
     * {@code isUseful} fails, the replica and its streams stay where they were.
     *
     * @param isUseful tests the replica's group once the streams have been moved off it
     * @return how many streams were moved, or nothing if the replica was not removed
     */
    OptionalInt remove(Replica replica, Predicate<DiskGroup> isUseful) {
        List<Playback> playbacks = replica.playbacks();
        replica.replicaSet.replicas.remove(replica);
        int moved = 0;
        while (moved < playbacks.size() && moveAway(playbacks.get(moved))) {
            moved++;
        }
        if (replica.isIdle() && isUseful.test(replica.group)) {
            replica.group.remove(replica.replicaSet.video);
            usedBytes -= replica.replicaSet.video.sizeBytes();
            return OptionalInt.of(moved);
        }
        playbacks.subList(0, moved).forEach(playback -> move(playback, replica));
        replica.replicaSet.replicas.add(replica);
        return OptionalInt.empty();
    }

    private boolean moveAway(Playback playback) {
        // A moved stream is on the access link already, so only the disk's loss is tested.
        Optional<Replica> other = findSource(playback.source.replicaSet, 0);
        other.ifPresent(replica -> move(playback, replica));
        return other.isPresent();
    }

    private static void move(Playback playback, Replica to) {
        playback.source.detach(playback);
        to.attach(playback);
    }

    /** Returns how many streams are playing from a replica that has been removed. Anything but zero is a bug. */
    long orphanedStreams() {
        return byEndTime.stream()
                .filter(playback -> !playback.source.replicaSet.replicas.contains(playback.source))
                .count();
    }

    /**
     * Saves each video's replicas and each replica's streams in their present order, which decides between equally
     * busy replicas and in which order streams are moved.
     */
    void saveTo(List<StoreEntry> entries, Collection<ReplicaSet> replicaSets) {
        Map<DiskGroup, Integer> positions = new HashMap<>();
        groups.forEach(group -> positions.put(group, positions.size()));
        for (ReplicaSet replicaSet : replicaSets) {
            long video = replicaSet.video.id();
            for (Replica replica : replicaSet.replicas) {
                int group = requireNonNull(positions.get(replica.group));
                entries.add(new SavedReplica(video, group));
                replica.playbacks()
                        .forEach(playback -> entries.add(new SavedPlayback(video, group, playback.endMicros)));
            }
        }
    }

    /** Fills an empty array. The streams have been admitted once, so they are not tested again. */
    void restore(List<StoreEntry> entries, Long2ObjectMap<ReplicaSet> replicaSets) {
        for (SavedReplica saved : StoreEntry.select(entries, SavedReplica.class)) {
            add(replicaSets.get(saved.video()), groups.get(saved.group()));
        }
        for (SavedPlayback saved : StoreEntry.select(entries, SavedPlayback.class)) {
            play(groups.get(saved.group()).replicaOf(saved.video()), saved.endMicros());
        }
    }

    /** Removes every replica of a video that no stream is playing. */
    void removeAll(ReplicaSet replicaSet) {
        for (Replica replica : replicaSet.replicas) {
            replica.group.remove(replicaSet.video);
            usedBytes -= replicaSet.video.sizeBytes();
        }
        replicaSet.replicas.clear();
    }
}
