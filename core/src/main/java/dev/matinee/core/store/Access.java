package dev.matinee.core.store;

import dev.matinee.core.Internal;
import dev.matinee.core.catalog.Video;

/** One viewer's use of a video: the first {@code wantedBytes} of it, starting at a moment of media time. */
public record Access(Video video, long wantedBytes, long atMicros) {
    /** When the viewer will have played what it wants. */
    public long endMicros() {
        return atMicros + video.microsOf(wantedBytes);
    }

    /** How much an earlier viewer of the video has played by the time that this one starts. */
    @Internal
    public long bytesBehind(Access leader) {
        return Video.bytesIn(Math.max(0, atMicros - leader.atMicros), video.bitsPerSecond());
    }
}
