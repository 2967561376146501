package dev.matinee.proxy.cache;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.disk.TempFile;
import dev.matinee.proxy.http.ByteRange;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Commits fetched slices to disk once the store has decided on them.
 *
 * <p>The store is the replacement policy, and runs in the proxy's actor. It tells {@link DiskCache} whether to keep a
 * slice, so the state machine must have heard of the slice before the commit.
 */
public final class SliceWriter {
    private final DiskCache disk;
    private final ProxyActorClient actor;

    public SliceWriter(DiskCache disk, ProxyActorClient actor) {
        this.disk = disk;
        this.actor = actor;
    }

    /** Tells the state machine of a slice that has arrived although no fetch had asked for it. Does not wait. */
    void reportFound(SliceKey slice, ByteRange range) {
        actor.report(new TransferEvent.Found(SliceVideos.of(slice.id(), range.bytes())));
    }

    /**
     * Waits until the state machine has handled every input so far, and then offers each slice to the disk. Returns
     * a future that completes when each slice has been stored or declined.
     *
     * @param slices the slices, with their positions in the response's body
     * @param fill the finished download that has their bytes
     * @param tempFile the file of that download, which may be absent only if there are no slices
     */
    CompletableFuture<Void> commit(
            Map<SliceKey, ByteRange> slices, CacheFill fill, Optional<TempFile> tempFile, BooleanSupplier isPurged) {
        ByteRange fetched = fill.range();
        // By then, the store's decisions are already queued at the disk.
        return actor.whenInputsHandled()
                .thenCompose(decided -> CompletableFuture.allOf(slices.entrySet().stream()
                        .map(slice -> disk.commit(
                                slice.getKey(),
                                fill.meta(),
                                tempFile.orElseThrow(),
                                offsetsInFile(slice.getValue(), fetched),
                                slice.getValue().equals(fetched),
                                isPurged))
                        .toArray(CompletableFuture<?>[]::new)));
    }

    private static ByteRange offsetsInFile(ByteRange slice, ByteRange fetched) {
        return new ByteRange(slice.from() - fetched.from(), slice.to() - fetched.from());
    }
}
