package dev.matinee.proxy.cache;

import dev.matinee.core.catalog.Video;

/** Hears how the pulls of one {@link CollapsedFetch} go. Each call concerns the latest pull. */
interface FetchListener {
    /** The source has sent the header of a response that is this one slice, and may be stored. */
    void onBegun(Video slice);

    /** The slice is whole, and is on the disk if the store wants it. */
    void onDone();

    /** The source has failed. The fetch now waits to be given another, or to be given up. */
    void onFailed(boolean progressed);

    /** The fetch takes no further source, and no request may join it. It serves the requests that it has. */
    void onWithdrawn();
}
