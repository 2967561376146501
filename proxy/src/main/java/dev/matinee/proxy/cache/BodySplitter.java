package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.proxy.upstream.BodyReader;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Gives several readers the rest of one upstream response that cannot be written to a file. It holds one piece at a
 * time, and reads the next when every reader has asked for it, so the slowest reader sets the pace. That is the price
 * of a response without a validator, which cannot be asked for a second time. Any thread may use this class.
 */
final class BodySplitter {
    private final BodyReader upstream;
    private final Set<Branch> branches = new LinkedHashSet<>();
    private boolean begun;

    BodySplitter(BodyReader upstream) {
        this.upstream = upstream;
    }

    /** Adds a reader, unless it would have missed a piece. The others wait for it until it is closed. */
    synchronized Optional<BodyReader> addBranch() {
        if (begun) {
            return Optional.empty();
        }
        Branch branch = new Branch();
        branches.add(branch);
        return Optional.of(branch);
    }

    private synchronized void readIfAllWait() {
        if (branches.isEmpty() || branches.stream().anyMatch(branch -> branch.waiting == null)) {
            return;
        }
        begun = true;
        List<CompletableFuture<Optional<ByteBuf>>> reads = new ArrayList<>();
        for (Branch branch : branches) {
            reads.add(requireNonNull(branch.waiting));
            branch.waiting = null;
        }
        FutureCallbacks.then(
                upstream.read(),
                Runnable::run,
                piece -> {
                    reads.forEach(read -> read.complete(piece.map(ByteBuf::retainedDuplicate)));
                    piece.ifPresent(ByteBuf::release);
                },
                failure -> reads.forEach(read -> read.completeExceptionally(failure)));
    }

    private final class Branch implements BodyReader {
        private @Nullable CompletableFuture<Optional<ByteBuf>> waiting;

        @Override
        public CompletableFuture<Optional<ByteBuf>> read() {
            CompletableFuture<Optional<ByteBuf>> next = new CompletableFuture<>();
            synchronized (BodySplitter.this) {
                waiting = next;
            }
            readIfAllWait();
            return next;
        }

        @Override
        public void close() {
            synchronized (BodySplitter.this) {
                branches.remove(this);
            }
            readIfAllWait();
        }
    }
}
