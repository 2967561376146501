package dev.matinee.proxy.cache;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.transfer.DiskFootprint;

/** Describes slices to the proxy's state machine, to which each slice is a video. */
public final class SliceVideos {
    /** A slice has no known bit rate, and no store that may serve real video reads one. */
    private static final long UNKNOWN_BIT_RATE = 1;

    private SliceVideos() {}

    /** Returns a slice of this length. Its size as a video is the space that it takes on the disk. */
    public static Video of(long sliceId, long sliceBytes) {
        return ofFootprint(sliceId, DiskFootprint.of(sliceBytes));
    }

    public static Video ofFootprint(long sliceId, long footprintBytes) {
        return new Video(sliceId, footprintBytes, UNKNOWN_BIT_RATE);
    }
}
