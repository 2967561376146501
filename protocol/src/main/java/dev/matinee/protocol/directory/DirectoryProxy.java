package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.directory.purge.PurgeMessage;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferServer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A caching proxy under Chang's protocol, as Wang, Lin, Huang and Chen change it in "An Effective Data Replacement
 * Scheme within Video Proxy for VOD System". On a miss, the store decides whether to admit the video. If it does, the
 * proxy fetches the video from a peer or the origin. If not, the proxy sends the client there. A {@link PeerLookup}
 * finds the peer, and the {@link FetchCoordinator} sees each fetch through.
 *
 * <p>The paper assumes that directories are always right. Here they can lag, so a proxy serves a peer's request from
 * its own store or not at all. A stale entry thus costs a request one false hit and a trip to the origin, and no
 * request can be redirected in a loop.
 *
 * <p>A proxy that <em>relays</em>, as those of {@code matinee serve} do, learns a video's size only from its source. So
 * it fetches every miss itself, and offers the video to the store when the source has answered.
 *
 * <p>The other additions to the paper are transfers that take time, stores that hold parts of videos, the lookups other
 * than broadcast, {@link PooledPlacement}, the {@link ClaimArbiter} and the {@link PurgeCoordinator}.
 *
 * <p>A proxy that moves hands over its store and its open fetches, but not its indexes of its peers. The peers see its
 * new incarnation in its first message, and snapshots rebuild the indexes in both directions.
 */
final class DirectoryProxy implements TransferServer, MovableServer {
    private final DirectoryDeployment deployment;
    private final Context context;
    private final ProxyStore store;
    private final PeerLookup lookup;
    private final PurgeCoordinator purges;
    private final FetchCoordinator fetches;
    private final PeerLender lender;
    private final Optional<PooledPlacement> pooledPlacement;
    /** What the host has said will not do for the next request, or null. */
    private TransferEvent.@Nullable Unusable unusable;

    DirectoryProxy(DirectoryDeployment deployment, Context context) {
        this.deployment = deployment;
        this.context = context;
        this.store = new ProxyStore(deployment, context);
        this.lookup = deployment.lookupFactory().createLookup(context, store::announcedHoldings, this::lendableBytes);
        this.purges = new PurgeCoordinator(
                context,
                deployment.network(),
                deployment.entrances(),
                deployment.lookup().sync().maxBacklog());
        this.fetches = new FetchCoordinator(deployment, context, store, lookup, purges);
        this.lender = fetches.lender();
        this.pooledPlacement = lookup.directory()
                .filter(directory -> deployment.pooled())
                .map(directory -> new PooledPlacement(deployment, context.self(), directory, store.store()));
        pooledPlacement.ifPresent(store::placeBy);
    }

    @Override
    public void onStart(List<ServerId> others) {
        context.level(DirectoryDeployment.STORED_BYTES, 0, deployment.proxies().capacityOf(context.self()));
        store.publishChanges(lookup);
        others.forEach(other -> setPeerUp(other, true));
    }

    private void setPeerUp(ServerId server, boolean up) {
        lookup.onMembership(server, up);
        fetches.sources().onMembership(server, up);
        purges.onMembership(server, up);
    }

    @Override
    public List<SavedItem> saveStore() {
        return Stream.concat(store.save().stream(), purges.save().stream()).toList();
    }

    @Override
    public List<SavedItem> handOver() {
        lookup.completePending();
        return fetches.save();
    }

    @Override
    public void restore(List<SavedItem> items) {
        store.restore(items);
        for (SavedItem item : items) {
            if (item instanceof ActiveFetch.SavedFetch fetch) {
                fetches.restore(fetch);
            }
        }
        purges.restore(items);
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        setPeerUp(server, up);
        pooledPlacement.ifPresent(PooledPlacement::revalueAll);
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof Request request && !fetches.isRepeat(request)) {
            Optional<ServerId> owner = lookup.ownerOf(avoidingLaggingPeers(request));
            if (owner.isPresent() && !owner.get().equals(context.self()) && !request.redirected()) {
                context.reply(new Reply.Redirect(request.id(), owner.get()));
            } else if (request.fromByte() > 0 || (owner.isEmpty() && request.redirected())) {
                serveWithoutAdmitting(request);
            } else {
                serve(request);
            }
        }
        unusable = null;
        store.publishChanges(lookup);
    }

    /** No message goes with a redirect, so an owner that has not confirmed a purge is passed over instead. */
    private Request avoidingLaggingPeers(Request request) {
        List<ServerId> lagging = deployment.hasOwners() ? purges.laggingPeers() : List.of();
        return lagging.isEmpty()
                ? request
                : request.avoiding(Stream.concat(request.avoid().stream(), lagging.stream())
                        .toList());
    }

    /**
     * Handles a request for which this proxy is responsible: one from its own client or, under CARP, one that was
     * redirected to this proxy as the video's owner.
     */
    private void serve(Request request) {
        long video = request.video().id();
        boolean isListed = store.listedBytes(video) > 0;
        boolean offersNow = isListed || !deployment.relays();
        long servedBytes = offersNow ? serveFromStore(request, isListed) : 0;
        long ownBytes = unusable == null ? servedBytes : 0;
        Optional<ActiveFetch> underWay = fetchToJoin(request, ownBytes);
        if (underWay.isPresent()) {
            fetches.join(request, underWay.get(), offersNow || isContinuation(request));
            return;
        }
        // A store may serve bytes from a buffer and only then list them. Those need no fetch.
        store.markArrived(request.video(), ownBytes);
        if (ownBytes == request.wantedBytes()) {
            answer(request, DirectoryOutcome.hitFor(request), ownBytes);
        } else if (ownBytes > 0 || deployment.relays() || store.awaits(video)) {
            fetches.begin(request, ownBytes, offersNow);
        } else {
            sendElsewhere(request);
        }
    }

    /** Returns the fetch to join, unless all the wanted bytes have both arrived and been served by the store. */
    private Optional<ActiveFetch> fetchToJoin(Request request, long ownBytes) {
        return fetches.joinableBy(request)
                .filter(fetch -> unusable == null || !unusable.includingFetches())
                .filter(fetch ->
                        Math.min(ownBytes, store.arrivedBytes(request.video().id())) < request.wantedBytes());
    }

    /**
     * A store that lists the video has probably counted the request that this one continues, and must not count two.
     */
    private long serveFromStore(Request request, boolean isListed) {
        Video video = request.video();
        return isListed && isContinuation(request)
                ? store.lend(video, request.wantedBytes(), lender.completeBytes(video.id()))
                : store.offer(video, request.wantedBytes());
    }

    private static boolean isContinuation(Request request) {
        return request.id() < 0;
    }

    /**
     * Handles a request that the store must not count: one that a peer has redirected here, or one for the rest of a
     * video whose transfer broke. The client takes from the origin whatever a cache does not serve. Only a proxy that
     * relays fetches the video instead, and then offers it to the store.
     */
    private void serveWithoutAdmitting(Request request) {
        Video video = request.video();
        long toByte = request.fromByte() + request.wantedBytes();
        long completeBytes = lender.completeBytes(video.id());
        Optional<ActiveFetch> underWay = fetches.joinableBy(request).filter(fetch -> completeBytes < toByte);
        if (underWay.isPresent()) {
            fetches.join(request, underWay.get(), true);
            return;
        }
        long servedToByte = request.redirected() && !deployment.hasOwners()
                ? lender.serve(video, toByte, completeBytes)
                : store.lend(video, toByte, completeBytes);
        if (servedToByte > request.fromByte()) {
            answer(request, DirectoryOutcome.hitFor(request), servedToByte - request.fromByte());
        } else if (deployment.relays() && isContinuation(request) && store.arrivedBytes(video.id()) == 0) {
            // A real proxy gets a slice from its start, whichever part of it the client wants.
            fetches.begin(request, 0, false);
        } else if (request.redirected()) {
            answer(request, DirectoryOutcome.HOME_HIT, 0);
        } else {
            sendElsewhere(request);
        }
    }

    /** Sends the client to a peer that has some of the bytes that it wants, or else to the origin. */
    private void sendElsewhere(Request request) {
        lookup.find(
                request,
                request.fromByte(),
                holder -> holder.ifPresentOrElse(
                        peer -> context.reply(new Reply.Redirect(request.id(), peer)),
                        () -> answer(request, DirectoryOutcome.HOME_HIT, 0)));
    }

    private long lendableBytes(long video) {
        return lender.lendableBytes(video);
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof FetchMessage fetchMessage) {
            fetches.onMessage(from, fetchMessage);
        } else if (message instanceof PurgeMessage purgeMessage) {
            purges.onMessage(from, purgeMessage);
        } else {
            lookup.onMessage(from, message);
        }
        if (pooledPlacement.isPresent()) {
            pooledPlacement.get().onMessage(message);
        }
        store.publishChanges(lookup);
    }

    @Override
    public void onTransfer(TransferEvent event) {
        if (event instanceof TransferEvent.OfPull pullEvent) {
            fetches.onPullEvent(pullEvent);
        } else if (event instanceof TransferEvent.Withdrawn withdrawn) {
            fetches.withdraw(withdrawn.fetchId());
        } else if (event instanceof TransferEvent.Found found) {
            onFound(found.video());
        } else if (event instanceof TransferEvent.Unusable copy) {
            unusable = copy;
        } else if (event instanceof TransferEvent.DiskFull) {
            store.discardOldest();
        } else if (event instanceof TransferEvent.PurgeAsked asked) {
            purges.onAsked(asked);
        } else if (event instanceof TransferEvent.PurgesFound found) {
            purges.onFound(found.history());
        } else if (event instanceof TransferEvent.Purged report) {
            report.videos().forEach(store::discard);
            report.videos().forEach(fetches::markPurged);
            purges.onPurged(report);
        }
        store.publishChanges(lookup);
    }

    /** Offers the store a video that the host already has. Where videos have owners, only the owner may keep it. */
    private void onFound(Video video) {
        if (lookup.ownerOf(new Request(0, video, 0)).stream().allMatch(context.self()::equals)) {
            store.offer(video, video.sizeBytes());
            store.markArrived(video, video.sizeBytes());
        }
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof SourceFinder.FetchTimeout timeout) {
            fetches.sources().onTimeout(timeout);
        } else {
            purges.onTimer(timer);
            lookup.onTimer(timer);
        }
    }

    private void answer(Request request, DirectoryOutcome outcome, long cachedBytes) {
        context.reply(new Reply.Answer(request.id(), outcome, cachedBytes));
    }

    @Override
    public List<String> describe() {
        StateLines lines = new StateLines();
        lookup.publisher().ifPresent(directory -> directory.describe(deployment::nameOf, lines));
        return lines.add("fetches", fetches.open(), fetch -> fetch.describe(deployment))
                .toList();
    }

    Store store() {
        return store.store();
    }

    List<Holding> announcedHoldings() {
        return store.announcedHoldings();
    }

    long purgeMark() {
        return purges.mark();
    }

    Optional<PeerDirectory> directory() {
        return lookup.directory();
    }

    Optional<PeerDirectory> publisher() {
        return lookup.publisher();
    }

    /** Returns whether the store lists any of the video, or a fetch is bringing it. */
    boolean hasOrFetches(long video) {
        return store.listedBytes(video) > 0 || fetches.isFetching(video);
    }

    boolean hasOpenFetches() {
        return !fetches.open().isEmpty();
    }
}
