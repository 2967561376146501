package dev.matinee.proxy.cache;

import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.BodyReader;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Consecutive bytes of one response, in a file that may still be growing.
 *
 * <p>Positions count from the first byte of the response's body. The file starts with the byte at
 * {@code range().from()}.
 */
public interface SliceSource {
    /** Where the bytes come from. The names, in lower case, are the values of a metric's label. */
    enum Kind {
        DISK,
        PEER,
        ORIGIN
    }

    Kind kind();

    ResponseMeta meta();

    /**
     * Returns the bytes that the source has or expects. It ends at {@link Long#MAX_VALUE} while the length is unknown.
     */
    ByteRange range();

    /**
     * Returns the file, which other readers may share. Read it only by position, and only once some byte is available.
     */
    FileChannel file();

    /** Returns the position after the last byte that is in the file so far. */
    default long available() {
        return range().to();
    }

    /** Returns whether writing to the file has ended, whether or not all of the range has arrived. */
    default boolean hasEnded() {
        return true;
    }

    /** Returns a future that completes when the byte at this position is in the file, or writing has ended. */
    default CompletableFuture<Void> awaitByte(long position) {
        return CompletableFuture.completedFuture(null);
    }

    /**
     * Returns the rest of the body if writing ended because that could not go into the file. If there is a strong
     * validator, only the first caller gets it, and the others must ask again. The caller must close it. Its next byte
     * has the position {@link #available}.
     */
    default Optional<BodyReader> takeOver() {
        return Optional.empty();
    }

    /** Ends the caller's use of this source. */
    void release();
}
