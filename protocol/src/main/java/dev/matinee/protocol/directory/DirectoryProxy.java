package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.protocol.directory.FetchMessage.Fetch;
import dev.matinee.protocol.directory.FetchMessage.FetchReply;
import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.runtime.ServingCache;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A caching proxy under Chang's protocol, as Wang, Lin, Huang and Chen change it in "An Effective Data Replacement
 * Scheme within Video Proxy for VOD System". On a miss, the store decides whether to admit the video. If it does, the
 * proxy fetches the video from a peer or the origin. If not, the proxy sends the client there. A {@link PeerLookup}
 * finds the peer.
 *
 * <p>The paper assumes that directories are always right. Here they can lag, so a proxy serves a peer's request from
 * its own store or not at all. A stale entry thus costs a request one false hit and a trip to the origin, and no
 * request can be redirected in a loop.
 *
 * <p>The other additions to the paper are stores that hold parts of videos, the lookups other than broadcast, and
 * {@link PooledPlacement}.
 *
 * <p>A proxy that moves hands over its store and its open fetches, but not its indexes of its peers. The peers see its
 * new incarnation in its first message, and snapshots rebuild the indexes in both directions.
 */
final class DirectoryProxy implements ServingCache, MovableServer {
    private final long capacityBytes;
    private final Context context;
    private final Store store;
    private final StoreSaver storeSaver;
    private final PeerLookup lookup;
    private final PendingFetches pendingFetches;

    /** Null under selfish placement. */
    private @Nullable PooledPlacement pooledPlacement;

    /** The store's changes during the present input. They are published together at the end of the input. */
    private final List<Holding> unpublishedChanges = new ArrayList<>();

    DirectoryProxy(DirectoryDeployment deployment, Context context) {
        this.capacityBytes = deployment.proxies().capacityOf(context.self());
        this.context = context;
        this.store = deployment
                .store()
                .create(new StoreContext(
                        capacityBytes, context.random(), context, unpublishedChanges::add, this::valueOf));
        this.storeSaver = new StoreSaver(deployment.store(), store);
        this.pendingFetches = new PendingFetches(context, deployment.network().timeoutMicros());
        this.lookup = deployment.lookupFactory().createLookup(context, store, this::availableBytes);
        if (deployment.pooled()) {
            this.pooledPlacement = new PooledPlacement(
                    deployment, context.self(), lookup.directory().orElseThrow(), store);
        }
    }

    @Override
    public void onStart(List<ServerId> others) {
        context.level(DirectoryDeployment.STORED_BYTES, 0, capacityBytes);
        publishChanges();
        others.forEach(other -> lookup.onMembership(other, true));
    }

    @Override
    public List<SavedItem> saveStore() {
        return storeSaver.save();
    }

    @Override
    public List<SavedItem> handOver() {
        lookup.completePending();
        return pendingFetches.save();
    }

    @Override
    public void restore(List<SavedItem> items) {
        storeSaver.restore(items, context.nowMicros());
        for (SavedItem item : items) {
            if (item instanceof PendingFetches.SavedFetch fetch) {
                pendingFetches.restore(fetch);
            }
        }
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        lookup.onMembership(server, up);
        if (pooledPlacement != null) {
            pooledPlacement.revalueAll();
        }
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof Request request) {
            Optional<ServerId> owner = lookup.ownerOf(request);
            if (owner.isEmpty() && request.redirected()) {
                serveRedirected(request);
            } else if (owner.isEmpty() || owner.get().equals(context.self()) || request.redirected()) {
                serve(request);
            } else {
                context.reply(new Reply.Redirect(request.id(), owner.get()));
            }
        }
        publishChanges();
    }

    @Override
    public void findPeer(long requestId, long video, Consumer<Optional<ServerId>> found) {
        // The video's size is not known yet, so look for a peer that has at least one byte of it.
        Request firstByte = new Request(requestId, new Video(video, 1, 1), 0);
        lookup.ownerOf(firstByte)
                .ifPresentOrElse(
                        owner -> found.accept(Optional.of(owner).filter(other -> !other.equals(context.self()))),
                        () -> lookup.find(firstByte, 0, found));
    }

    @Override
    public void recordAccess(Video video) {
        Request request = new Request(0, video, 0);
        // Where videos have owners, only the owner's store may see the request.
        if (lookup.ownerOf(request).stream().allMatch(context.self()::equals)) {
            requestFromStore(request);
            publishChanges();
        }
    }

    @Override
    public boolean hasOwners() {
        return lookup.hasOwners();
    }

    /** Offers the request to the store, which may admit the video, and returns how many bytes the store serves. */
    private long requestFromStore(Request request) {
        boolean bypassesStore = pooledPlacement != null
                && pooledPlacement.bypassesStore(request.video().id());
        return bypassesStore ? 0 : store.request(access(request.video(), request.wantedBytes()));
    }

    /**
     * Handles a request for which this proxy is responsible: one from its own client or, under CARP, one that was
     * redirected to this proxy as the video's owner.
     */
    private void serve(Request request) {
        long servedBytes = requestFromStore(request);
        if (servedBytes > 0 && request.redirected()) {
            answer(request, DirectoryOutcome.PEER_HIT, servedBytes);
        } else if (servedBytes == request.wantedBytes()) {
            answer(request, DirectoryOutcome.DIRECT_HIT, servedBytes);
        } else if (servedBytes > 0 || wasJustAdmitted(request.video())) {
            pendingFetches.begin(request, servedBytes, lookup);
        } else {
            lookup.find(
                    request,
                    0,
                    holder -> holder.ifPresentOrElse(
                            peer -> context.reply(new Reply.Redirect(request.id(), peer)),
                            () -> answer(request, DirectoryOutcome.HOME_HIT, 0)));
        }
    }

    /** Returns whether the store has admitted any part of the video during the present input. */
    private boolean wasJustAdmitted(Video video) {
        return !unpublishedChanges.isEmpty()
                && unpublishedChanges.stream().anyMatch(change -> change.video() == video.id() && change.bytes() > 0);
    }

    /** Serves a client that a peer has redirected here, or sends that client to the origin if the store cannot. */
    private void serveRedirected(Request request) {
        long servedBytes = serveForPeer(request.video(), request.wantedBytes());
        answer(request, servedBytes > 0 ? DirectoryOutcome.PEER_HIT : DirectoryOutcome.HOME_HIT, servedBytes);
    }

    /**
     * Serves a peer's request without admitting the video, and returns the bytes served. A failure is counted as a
     * stale entry if the video is not here, and as turned away if the store has the video but refuses the request.
     */
    private long serveForPeer(Video video, long wantedBytes) {
        long servedBytes = availableBytes(video.id()) == 0 ? 0 : store.lend(access(video, wantedBytes));
        if (servedBytes == 0) {
            context.count(
                    availableBytes(video.id()) == 0
                            ? FetchRecovery.STALE_ENTRY.counter()
                            : DirectoryDeployment.TURNED_AWAY);
        }
        return servedBytes;
    }

    /**
     * Returns how many bytes of the video a peer can get here. A video that is still being fetched does not count,
     * although the store lists it. Otherwise two proxies that both lack the bytes could each fetch them from the other.
     */
    private long availableBytes(long video) {
        return pendingFetches.isFetching(video) ? 0 : store.bytesOf(video);
    }

    /** Returns the factor by which the store should weigh its copy of the video, from 0 to 1. */
    private double valueOf(long video) {
        return pooledPlacement == null ? 1 : pooledPlacement.valueOf(video);
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Fetch fetch) {
            context.send(from, new FetchReply(fetch.requestId(), serveForPeer(fetch.video(), fetch.wantedBytes())));
        } else if (message instanceof FetchReply reply) {
            pendingFetches.onFetched(reply.requestId(), reply.servedBytes());
        } else {
            lookup.onMessage(from, message);
        }
        if (pooledPlacement != null) {
            pooledPlacement.onMessage(message);
        }
        publishChanges();
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof PendingFetches.FetchTimeout timeout) {
            context.recovered(FetchRecovery.FETCH_TIMED_OUT);
            pendingFetches.onFetched(timeout.requestId(), 0);
        } else {
            lookup.onTimer(timer);
        }
    }

    private void publishChanges() {
        if (unpublishedChanges.isEmpty()) {
            return;
        }
        lookup.publish(unpublishedChanges);
        unpublishedChanges.forEach(context::nowHolds);
        if (pooledPlacement != null) {
            pooledPlacement.revalue(unpublishedChanges);
        }
        unpublishedChanges.clear();
        context.level(DirectoryDeployment.STORED_BYTES, store.usedBytes(), capacityBytes);
    }

    private Access access(Video video, long wantedBytes) {
        return new Access(video, wantedBytes, context.nowMicros());
    }

    private void answer(Request request, DirectoryOutcome outcome, long cachedBytes) {
        context.reply(new Reply.Answer(request.id(), outcome, cachedBytes));
    }

    Store store() {
        return store;
    }

    Optional<PeerDirectory> directory() {
        return lookup.directory();
    }
}
