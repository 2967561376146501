package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;

/** Tracks the viewers who are still playing each video, in order to find the leader of a new viewer. */
final class ActiveViewers {
    record ActiveViewer(Access access) implements StoreEntry {}

    private final Long2ObjectMap<List<Access>> byVideo = new Long2ObjectOpenHashMap<>();
    private final Queue<Access> byEndTime = new PriorityQueue<>(Comparator.comparingLong(Access::endMicros));

    /** Adds a viewer, and returns the most recently started viewer who is still playing the same video, if any. */
    Optional<Access> addAndFindLeader(Access viewer) {
        while (!byEndTime.isEmpty() && byEndTime.element().endMicros() <= viewer.atMicros()) {
            Access done = byEndTime.remove();
            List<Access> others = byVideo.get(done.video().id());
            others.remove(done);
            if (others.isEmpty()) {
                byVideo.remove(done.video().id());
            }
        }
        List<Access> playing = byVideo.computeIfAbsent(viewer.video().id(), unused -> new ArrayList<>(1));
        Optional<Access> leader = playing.isEmpty() ? Optional.empty() : Optional.of(playing.get(playing.size() - 1));
        playing.add(viewer);
        byEndTime.add(viewer);
        return leader;
    }

    void saveTo(List<StoreEntry> entries) {
        // Each video's viewers stay in the order in which they started, because the last one is the next leader.
        for (long video : byVideo.keySet().longStream().sorted().toArray()) {
            byVideo.get(video).forEach(viewer -> entries.add(new ActiveViewer(viewer)));
        }
    }

    void restore(List<StoreEntry> entries) {
        for (ActiveViewer saved : StoreEntry.select(entries, ActiveViewer.class)) {
            Access viewer = saved.access();
            byVideo.computeIfAbsent(viewer.video().id(), unused -> new ArrayList<>(1))
                    .add(viewer);
            byEndTime.add(viewer);
        }
    }
}
