package dev.matinee.proxy.cache;

import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.BodyReader;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * One reader's view of a source that several readers share. Releasing the handle runs the callback, which counts the
 * reader out, and leaves the shared source open. Each handle must be released exactly once.
 *
 * @param rest gives this reader what could not be written to the file, if it is to have that
 */
record ReaderHandle(SliceSource source, Runnable onRelease, Supplier<Optional<BodyReader>> rest)
        implements SliceSource {
    @Override
    public Kind kind() {
        return source.kind();
    }

    @Override
    public ResponseMeta meta() {
        return source.meta();
    }

    @Override
    public ByteRange range() {
        return source.range();
    }

    @Override
    public FileChannel file() {
        return source.file();
    }

    @Override
    public long available() {
        return source.available();
    }

    @Override
    public boolean hasEnded() {
        return source.hasEnded();
    }

    @Override
    public CompletableFuture<Void> awaitByte(long position) {
        return source.awaitByte(position);
    }

    @Override
    public Optional<BodyReader> takeOver() {
        return rest.get();
    }

    @Override
    public void release() {
        onRelease.run();
    }
}
