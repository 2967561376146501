package dev.matinee.core.store;

import java.util.List;
import java.util.Map;

/** How much of a video a store holds. Zero bytes says that it holds none any more. */
public record Holding(long video, long bytes) {
    /** The entries of a map from video to bytes, in its order. */
    public static List<Holding> listOf(Map<Long, Long> bytesByVideo) {
        return bytesByVideo.entrySet().stream()
                .map(entry -> new Holding(entry.getKey(), entry.getValue()))
                .toList();
    }
}
