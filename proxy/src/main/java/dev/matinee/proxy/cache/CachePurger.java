package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Takes requests for purges to the proxy's state machine, and carries out that machine's orders on the fetches and the
 * disk. Any thread may ask for a purge. The orders come on the thread of the proxy's actor.
 */
public final class CachePurger {
    private final SliceLayout layout;
    private final DiskCache disk;
    private final FetchRegistry fetches;
    private final ProxyActorClient actor;
    private final Map<Long, CompletableFuture<List<ServerId>>> unanswered = new ConcurrentHashMap<>();

    public CachePurger(SliceLayout layout, DiskCache disk, FetchRegistry fetches, ProxyActorClient actor) {
        this.layout = layout;
        this.disk = disk;
        this.fetches = fetches;
        this.actor = actor;
    }

    /**
     * Purges the cluster, and completes with the proxies that have not confirmed it. That is when all that are up have,
     * or after the wait.
     */
    public CompletableFuture<List<ServerId>> purge(PurgePattern pattern, Duration wait) {
        long id = actor.nextRequestId();
        CompletableFuture<List<ServerId>> unconfirmed = new CompletableFuture<>();
        unanswered.put(id, unconfirmed);
        actor.report(new TransferEvent.PurgeAsked(id, pattern, TimeUnit.MICROSECONDS.convert(wait)));
        return unconfirmed;
    }

    public void onOrder(TransferOrder.OfPurge order) {
        if (order instanceof TransferOrder.DeletePurged deletion) {
            delete(deletion);
        } else if (order instanceof TransferOrder.PurgesInForce inForce) {
            actor.setPurgeMark(inForce.history().mark());
        } else if (order instanceof TransferOrder.EndPurge end) {
            requireNonNull(unanswered.remove(end.requestId())).complete(end.unconfirmed());
        }
    }

    /** The fetches are marked first. So each has either queued its slices before the deletion, or will store none. */
    private void delete(TransferOrder.DeletePurged order) {
        Predicate<SliceKey> covered = slice -> layout.isCovered(slice, order.purges());
        List<Long> underWay = fetches.markPurged(covered);
        disk.purge(
                covered,
                order.history(),
                deleted -> actor.report(new TransferEvent.Purged(
                        order.history().mark(),
                        Stream.concat(underWay.stream(), deleted.stream()).toList())));
    }
}
