package dev.matinee.harness.media;

import dev.matinee.core.catalog.Video;
import it.unimi.dsi.fastutil.longs.LongList;

/** Segments of one length, each of which has exactly its nominal bit rate. */
public record ConstantRateTable(LongList ladder, long segmentMicros) implements SegmentTable {
    @Override
    public long startMicros(int segment) {
        return segment * segmentMicros;
    }

    @Override
    public int segmentAt(long micros) {
        return (int) Math.min(Integer.MAX_VALUE - 1, micros / segmentMicros);
    }

    @Override
    public long sizeBytes(int segment, int level) {
        return Math.max(1, Video.bytesIn(segmentMicros, ladder.getLong(level)));
    }

    @Override
    public long largestBytes() {
        return sizeBytes(0, ladder.size() - 1);
    }
}
