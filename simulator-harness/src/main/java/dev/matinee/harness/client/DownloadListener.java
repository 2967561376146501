package dev.matinee.harness.client;

/** Hears how one {@link ClientDownload} goes. Times are on the media clock, and may lie a little ahead of it. */
interface DownloadListener {
    /** The listener of a client that does nothing with its bytes. */
    DownloadListener NONE = new DownloadListener() {};

    /** Called when a delivery of some bytes has ended. A download has several if it breaks and is resumed. */
    default void onBytes(long firstByteMicros, long lastByteMicros, long bytes) {}

    /** Called once, when the client has all its bytes or has given up. */
    default void onEnd(boolean complete) {}
}
