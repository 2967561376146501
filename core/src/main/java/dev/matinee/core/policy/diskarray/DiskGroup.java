package dev.matinee.core.policy.diskarray;

import dev.matinee.core.admission.StreamMix;
import dev.matinee.core.catalog.Video;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.Iterator;
import java.util.function.Predicate;

/**
 * A set of disks over which videos are striped. Each disk reads an equal part of every block, so all have the same load
 * and only one is modelled. Without striping, a group is a single disk.
 */
final class DiskGroup {
    /** The load on each disk of the group. */
    final StreamMix streams = new StreamMix();

    private final Long2ObjectMap<Replica> replicas = new Long2ObjectLinkedOpenHashMap<>(2);
    private final int maxVideos;
    private long freeBytes;

    DiskGroup(long capacityBytes, int maxVideos) {
        this.freeBytes = capacityBytes;
        this.maxVideos = maxVideos;
    }

    boolean holds(Video video) {
        return replicas.containsKey(video.id());
    }

    /** Returns the replica of a video that the group holds. */
    Replica replicaOf(long video) {
        return replicas.get(video);
    }

    /** Returns whether a replica of the video can be added. A group never holds two replicas of one video. */
    boolean hasRoomFor(Video video) {
        return replicas.size() < maxVideos && video.sizeBytes() <= freeBytes && !holds(video);
    }

    /**
     * Returns whether evicting the removable replicas would free enough bytes for a video that the group does not hold
     * yet.
     */
    boolean couldMakeRoomFor(Video video, Predicate<Replica> isRemovable) {
        long bytes = freeBytes;
        for (Iterator<Replica> each = replicas.values().iterator(); bytes < video.sizeBytes() && each.hasNext(); ) {
            Replica replica = each.next();
            bytes += isRemovable.test(replica) ? replica.replicaSet.video.sizeBytes() : 0;
        }
        return bytes >= video.sizeBytes() && !holds(video);
    }

    void add(Replica replica) {
        replicas.put(replica.replicaSet.video.id(), replica);
        freeBytes -= replica.replicaSet.video.sizeBytes();
    }

    void remove(Video video) {
        replicas.remove(video.id());
        freeBytes += video.sizeBytes();
    }
}
