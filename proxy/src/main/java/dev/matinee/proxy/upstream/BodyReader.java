package dev.matinee.proxy.upstream;

import io.netty.buffer.ByteBuf;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A message's body that one reader takes piece by piece, at its own pace. */
public interface BodyReader {
    /** Returns the next piece of the body, which the caller must release, or empty at the end of the body. */
    CompletableFuture<Optional<ByteBuf>> read();

    /** Discards whatever has not been read. */
    void close();
}
