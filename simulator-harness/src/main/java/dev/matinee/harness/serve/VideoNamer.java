package dev.matinee.harness.serve;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.disk.SliceKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives each video its URL path at the synthetic origin.
 *
 * <p>CARP and pooled placement assign a video to a proxy by a hash of its id. A real proxy's id for a video is a hash
 * of the URL, which includes the origin's random port. So with fixed paths, each real run would divide the videos
 * among the proxies in another way than the virtual run does. This class chooses a path that gives the same division.
 */
final class VideoNamer {
    /** The first choice and the one that replaces it. With n proxies, matching both takes about n * n tries. */
    private static final int MATCHED_KEEPERS = 2;

    private final long seed;
    private final String keyPrefix;
    private final ServableDeployment deployment;
    private final Map<Video, SyntheticVideo> named = new HashMap<>();

    /** The prefix is the text that precedes the path in the key of every slice. */
    VideoNamer(long seed, String keyPrefix, ServableDeployment deployment) {
        this.seed = seed;
        this.keyPrefix = keyPrefix;
        this.deployment = deployment;
    }

    /** Returns the video with its path, which is the same on every call. */
    SyntheticVideo name(Video video) {
        return named.computeIfAbsent(video, this::findPath);
    }

    private SyntheticVideo findPath(Video video) {
        List<ServerId> keepers = firstKeepersOf(video.id());
        SyntheticVideo candidate = SyntheticVideo.of(seed, video);
        while (!firstKeepersOf(sliceIdOf(candidate)).equals(keepers)) {
            candidate = candidate.withNextSalt();
        }
        return candidate;
    }

    private List<ServerId> firstKeepersOf(long id) {
        return deployment.preferredKeepersOf(id).stream().limit(MATCHED_KEEPERS).toList();
    }

    /** Returns the id by which a real proxy knows the video's first slice. */
    long sliceIdOf(SyntheticVideo video) {
        return new SliceKey(keyPrefix + video.path(), "", 0).id();
    }
}
