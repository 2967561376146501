package dev.matinee.core.diskarray;

import dev.matinee.core.admission.StreamMix;
import dev.matinee.core.catalog.Video;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;

/** Disks that videos are striped over. Each reads its part of every block, so one of them stands for all. */
final class DiskGroup {
    final StreamMix streams = new StreamMix();
    private final LongSet videos = new LongOpenHashSet(2);
    private final int maxVideos;
    private long freeBytes;

    DiskGroup(long capacityBytes, int maxVideos) {
        this.freeBytes = capacityBytes;
        this.maxVideos = maxVideos;
    }

    boolean holds(Video video) {
        return videos.contains(video.id());
    }

    boolean hasRoomFor(Video video) {
        return videos.size() < maxVideos && video.sizeBytes() <= freeBytes && !holds(video);
    }

    void add(Video video) {
        videos.add(video.id());
        freeBytes -= video.sizeBytes();
    }

    void remove(Video video) {
        videos.remove(video.id());
        freeBytes += video.sizeBytes();
    }
}
