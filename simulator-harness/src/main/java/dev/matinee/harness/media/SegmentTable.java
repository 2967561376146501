package dev.matinee.harness.media;

import it.unimi.dsi.fastutil.longs.LongList;

/**
 * The lengths and sizes of a video's segments, which are numbered from 0 and go on without end. A <em>level</em> is a
 * position in the ladder of bit rates, from 0 for the lowest.
 */
public sealed interface SegmentTable permits ConstantRateTable, FilmTable {
    /** Returns the nominal bit rates, in ascending order. */
    LongList ladder();

    /** Returns the length of the longest segment. */
    long segmentMicros();

    /** Returns the playing time before this segment. */
    long startMicros(int segment);

    /** Returns the segment that plays at this time from the video's start. */
    int segmentAt(long micros);

    long sizeBytes(int segment, int level);

    /** Returns the size of the largest segment at any level. */
    long largestBytes();
}
