package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.upstream.UpstreamClient;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Assembles a {@link CollapsedFetch} from its three parts, and gives each part the shared objects that it uses. */
public final class FetchFactory {
    /** Delays the abandonment of a whole response after its last reader has left. See {@link FetchReaders}. */
    private static final Executor LINGER_TIMER = CompletableFuture.delayedExecutor(2, TimeUnit.SECONDS);

    private final SliceLayout layout;
    private final DiskCache disk;
    private final UpstreamClient client;
    private final FetchRegistry registry;
    private final SliceWriter writer;
    private final SpoolBudget spool;

    public FetchFactory(
            SliceLayout layout,
            DiskCache disk,
            UpstreamClient client,
            FetchRegistry registry,
            SliceWriter writer,
            SpoolBudget spool) {
        this.layout = layout;
        this.disk = disk;
        this.client = client;
        this.registry = registry;
        this.writer = writer;
        this.spool = spool;
    }

    /** Returns a fetch that waits for its first source. It must be given one, or be given up. */
    CollapsedFetch create(SliceRequest request, FetchListener listener) {
        UpstreamFetch upstreamFetch = new UpstreamFetch(request, layout, disk, client);
        FetchStorage storage = new FetchStorage(request, layout, disk, writer, spool);
        FetchReaders readers = new FetchReaders(layout, LINGER_TIMER, registry::isStopping, storage::close);
        CollapsedFetch fetch = new CollapsedFetch(request, layout, registry, upstreamFetch, storage, readers, listener);
        registry.onCreated(fetch);
        return fetch;
    }
}
