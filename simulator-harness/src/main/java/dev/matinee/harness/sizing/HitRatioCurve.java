package dev.matinee.harness.sizing;

import java.util.List;
import java.util.Optional;

/**
 * The result of {@code matinee size}.
 *
 * @param points in ascending order of capacity
 */
public record HitRatioCurve(String policy, TraceFootprint trace, List<CurvePoint> points, Optional<Target> target) {
    /** A byte hit ratio that the user wants, and the least capacity that reaches it, or empty if none does. */
    public record Target(double byteHitRatio, Optional<CurvePoint> least) {}

    /** Whether every video has one byte, so that a capacity is a number of videos. */
    public boolean countsVideos() {
        return trace.largestBytes() == 1;
    }
}
