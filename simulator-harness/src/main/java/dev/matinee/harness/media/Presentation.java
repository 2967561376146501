package dev.matinee.harness.media;

import dev.matinee.core.catalog.Video;

/**
 * One video or live channel, as one viewer's player sees it.
 *
 * @param title a number that no other video or channel of the run has
 * @param lengthMicros the playing time of the whole. The last segment may be cut short to fit it.
 * @param segmentCount how many segments the viewer wants, which can be fewer than all
 * @param liveDelay for a live channel, how many segments behind the newest a viewer starts. It is zero for a video.
 */
public record Presentation(long title, SegmentTable table, long lengthMicros, int segmentCount, int liveDelay) {
    private static final int LEVEL_BITS = 5;
    private static final int SEGMENT_BITS = 22;

    static final int MAX_LEVELS = 1 << LEVEL_BITS;
    static final int MAX_SEGMENTS = 1 << SEGMENT_BITS;

    public boolean isLive() {
        return liveDelay > 0;
    }

    public long lengthMicrosOf(int segment) {
        return Math.min(lengthMicros, table.startMicros(segment + 1)) - table.startMicros(segment);
    }

    /** Returns a segment at one level as the caches see it, to which it is a video of its own. */
    public Video objectOf(int segment, int level) {
        long fullMicros = table.startMicros(segment + 1) - table.startMicros(segment);
        double share = (double) lengthMicrosOf(segment) / (double) fullMicros;
        return new Video(
                (((title << SEGMENT_BITS) | segment) << LEVEL_BITS) | level,
                Math.max(1, Math.round(share * (double) table.sizeBytes(segment, level))),
                table.ladder().getLong(level));
    }

    /**
     * Returns the time of the run from which a segment can be fetched. A live segment appears when it has been filmed
     * to its end, and the channel has {@code liveDelay} of them when the run starts.
     */
    public long publishedMicros(int segment) {
        return isLive() ? table.startMicros(segment + 1) - table.startMicros(liveDelay) : 0;
    }

    /** Returns the latest segment at which a viewer can start at this time of the run. */
    public int latestStartAt(long nowMicros) {
        return isLive()
                ? Math.min(segmentCount, table.segmentAt(nowMicros + table.startMicros(liveDelay))) - liveDelay
                : segmentCount - 1;
    }
}
