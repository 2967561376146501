package dev.matinee.harness.serve;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Follows which videos the real stores admit. A store knows a video by the hash of its first slice's key. */
final class AdmissionTracker {
    /** A video that a client has asked for, and when each proxy last admitted it. */
    private record Admissions(long video, Map<ServerId, Long> lastMicrosByProxy) {}

    private final VideoNamer namer;

    private final Long2ObjectMap<Admissions> bySliceId = new Long2ObjectOpenHashMap<>();

    AdmissionTracker(VideoNamer namer) {
        this.namer = namer;
    }

    /** Returns the video with its path at the origin, and follows it from now on. */
    SyntheticVideo track(Video video) {
        SyntheticVideo named = namer.name(video);
        admissionsOf(named);
        return named;
    }

    private Admissions admissionsOf(SyntheticVideo video) {
        return bySliceId.computeIfAbsent(namer.sliceIdOf(video), unused -> new Admissions(video.id(), new HashMap<>()));
    }

    /** Records a change of a store. Returns it with the run's id of the video, or empty if it is of a later slice. */
    Optional<Holding> onHolding(long nowMicros, ServerId proxy, Holding ofSlice) {
        return Optional.ofNullable(bySliceId.get(ofSlice.video())).map(admissions -> {
            if (ofSlice.bytes() > 0) {
                admissions.lastMicrosByProxy().put(proxy, nowMicros);
            }
            return new Holding(admissions.video(), ofSlice.bytes());
        });
    }

    /** Returns whether one of these proxies has admitted the video at or after this time. */
    boolean hasAdmitted(List<ServerId> candidates, SyntheticVideo video, long sinceMicros) {
        Map<ServerId, Long> lastMicros = admissionsOf(video).lastMicrosByProxy();
        return candidates.stream().anyMatch(proxy -> lastMicros.getOrDefault(proxy, -1L) >= sinceMicros);
    }
}
