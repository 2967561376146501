package dev.matinee.protocol.wire;

import dev.matinee.core.Internal;
import dev.matinee.core.catalog.Video;

/**
 * Calculates what {@link MessageCodec} would write for the simplest request and its answer, without encoding them. The
 * fast path of a trace replay creates no messages, but must report the same bytes as a full simulation.
 */
@Internal
public final class EncodedSizes {
    /** The bytes of a request, apart from its id, the three numbers of its video and its unwanted bytes. */
    private static final int REQUEST_OVERHEAD = 6;

    /** The bytes of an answer, apart from its request id and its cached bytes. */
    private static final int ANSWER_OVERHEAD = 3;

    private EncodedSizes() {}

    /** Returns the total size of a request for the start of a video, with no servers to avoid, and of its answer. */
    public static int ofRequestAndAnswer(long requestId, Video video, long wantedBytes, long cachedBytes) {
        return REQUEST_OVERHEAD
                + ANSWER_OVERHEAD
                + 2 * varLongSize(requestId)
                + varLongSize(video.id())
                + varLongSize(video.sizeBytes())
                + varLongSize(video.bitsPerSecond())
                + varLongSize(video.sizeBytes() - wantedBytes)
                + varLongSize(cachedBytes);
    }

    /**
     * Returns the encoded size of a value that is not negative. Kryo adds a sign bit and writes seven bits in each
     * byte, except that the ninth byte takes all the remaining bits.
     */
    private static int varLongSize(long value) {
        return Math.min(9, (Long.SIZE - Long.numberOfLeadingZeros(value)) / 7 + 1);
    }
}
