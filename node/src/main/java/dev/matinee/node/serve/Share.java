package dev.matinee.node.serve;

import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import dev.matinee.node.upstream.Upstream;
import java.nio.channels.FileChannel;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One reader's hold on a source that several read. */
record Share(Source source, Runnable onRelease) implements Source {
    @Override
    public Kind kind() {
        return source.kind();
    }

    @Override
    public Head head() {
        return source.head();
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
    public boolean isOver() {
        return source.isOver();
    }

    @Override
    public CompletableFuture<Void> awaitByte(long position) {
        return source.awaitByte(position);
    }

    @Override
    public Optional<Upstream> takeOver() {
        return source.takeOver();
    }

    @Override
    public void release() {
        onRelease.run();
    }
}
