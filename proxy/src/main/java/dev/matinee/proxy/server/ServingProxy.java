package dev.matinee.proxy.server;

import dev.matinee.node.host.DriverHooks;
import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.node.host.ProxyTopology;
import dev.matinee.node.process.Polling;
import dev.matinee.node.status.StatusServer;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.proxy.cache.CachePurger;
import dev.matinee.proxy.cache.FetchDispatcher;
import dev.matinee.proxy.cache.FetchFactory;
import dev.matinee.proxy.cache.FetchRegistry;
import dev.matinee.proxy.cache.SliceCache;
import dev.matinee.proxy.cache.SliceLayout;
import dev.matinee.proxy.cache.SliceVideos;
import dev.matinee.proxy.cache.SliceWriter;
import dev.matinee.proxy.cache.SpoolBudget;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.upstream.UpstreamClient;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * One running proxy in front of an origin. This class creates and connects all the parts: the disk cache, the actor
 * that runs the directory protocol and the store, the slice cache, and the ports for clients, peers and metrics.
 */
public final class ServingProxy implements AutoCloseable {
    /** How long a proxy with a warm disk keeps its clients waiting, to hear of the purges that it has missed. */
    private static final Duration PURGE_CATCH_UP = Duration.ofSeconds(5);

    private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    /**
     * The spool budget equals the capacity, but is at least this, so that a small cache can spool whole responses too.
     */
    private static final long MIN_SPOOL_BYTES = 64 << 20;

    private final ProxyTopology topology;
    private final ServeSettings settings;
    private final DiskCache disk;
    private final ProxyActorClient actor;
    private final FetchRegistry fetches = new FetchRegistry();
    private final ProxyCounters clientCounters = new ProxyCounters();
    private final ProxyCounters peerCounters = new ProxyCounters();
    private final Optional<AccessLogWriter> log;
    private final HttpListener clients;
    private final HttpListener peers;
    private final EventLoopGroup loops;

    private final String url;
    private final String metricsUrl;

    /** Starts a proxy that serves for no run. */
    public ServingProxy(ServeOptions options) throws IOException {
        this(options, DriverHooks.NONE);
    }

    /** Loads the disk cache, tells the store what the disk holds, and then opens the ports. */
    public ServingProxy(ServeOptions options, DriverHooks hooks) throws IOException {
        topology = options.topology();
        settings = ServeSettings.read(topology.settings(), options.origin());
        Optional<PeerTls> tls = options.endpoint().tls().map(PeerTls::of);
        log = options.accessLog().map(AccessLogWriter::new);
        disk = new DiskCache(options.folder(), topology.capacityBytes());
        actor = new ProxyActorClient(topology, disk::applyStoreDecision, hooks);
        actor.reportLoadFrom(disk::usedBytes, clientCounters::totalResponses);
        UpstreamClient upstream = new UpstreamClient(
                settings.origin(), settings.redirects(), tls.map(PeerTls::client), settings.peerTimeout());
        CachePurger purger = new CachePurger(settings.sliceLayout(), disk, fetches, actor);
        Function<ListenerRole, RequestRouter> routers = connectRequestPath(upstream, purger);
        loadDisk();

        clients = new HttpListener(settings, routers.apply(ListenerRole.CLIENT), clientCounters, log);
        peers = new HttpListener(
                settings,
                routers.apply(topology.hasOwners() ? ListenerRole.PEER_OF_OWNER : ListenerRole.PEER),
                peerCounters,
                Optional.empty());
        loops = new MultiThreadIoEventLoopGroup(
                Runtime.getRuntime().availableProcessors(),
                new DefaultThreadFactory("http", true),
                NioIoHandler.newFactory());
        if (topology.addresses().size() > 1) {
            actor.startHeartbeats(
                    peers.listen(loops, options.endpoint().host(), settings.slicePort(), tls.map(PeerTls::server)));
            Polling.until(
                    () -> disk.usedBytes() == 0 || actor.agreesWithAllPeersOnPurges(), POLL_INTERVAL, PURGE_CATCH_UP);
        }
        String host = options.clients().getHostString();
        url = (settings.clientTls().isPresent() ? "https://" : "http://") + host + ":"
                + clients.listen(loops, host, options.clients().getPort(), settings.clientTls());
        metricsUrl = StatusServer.start(
                new ProxyMetrics(clients, clientCounters, peerCounters, upstream, disk, actor, topology)::at,
                new PurgeEndpoint(topology, settings, purger),
                options.metrics().getHostString(),
                options.metrics().getPort());
    }

    /**
     * Creates the slice cache, has it carry out the state machine's orders, and returns the router for each listener.
     */
    private Function<ListenerRole, RequestRouter> connectRequestPath(UpstreamClient upstream, CachePurger purger) {
        SliceLayout layout = settings.sliceLayout();
        SpoolBudget spool = new SpoolBudget(Math.max(MIN_SPOOL_BYTES, topology.capacityBytes()));
        FetchFactory fetchFactory =
                new FetchFactory(layout, disk, upstream, fetches, new SliceWriter(disk, actor), spool);
        FetchDispatcher dispatcher = new FetchDispatcher(topology, layout, actor, fetchFactory);
        actor.sendOrdersTo(order -> {
            if (order instanceof TransferOrder.OfPurge ofPurge) {
                purger.onOrder(ofPurge);
            } else {
                dispatcher.onOrder(order);
            }
        });
        SliceCache cache = new SliceCache(layout, disk, actor, fetches, dispatcher);
        OriginForwarder forwarder = new OriginForwarder(upstream, purger);
        ReadAheadWindow.Limits readAhead = ReadAheadWindow.Limits.of(settings.readAheadSlices());
        return role -> new RequestRouter(
                new ListenerParts(
                        role,
                        cache,
                        layout,
                        forwarder,
                        readAhead,
                        topology.addresses().size() > 1),
                settings.rules(),
                settings.passesAllMethods());
    }

    private void loadDisk() throws IOException {
        actor.report(new TransferEvent.PurgesFound(disk.loadPurges()));
        disk.load()
                .forEach(slice ->
                        actor.report(new TransferEvent.Found(SliceVideos.ofFootprint(slice.video(), slice.bytes()))));
        actor.whenInputsHandled().orTimeout(10, TimeUnit.MINUTES).join();
        disk.dropUnwanted().join();
        disk.health().whenFull(() -> actor.report(new TransferEvent.DiskFull()));
    }

    public String url() {
        return url;
    }

    public String metricsUrl() {
        return metricsUrl + "/metrics";
    }

    /** Waits until every peer is up, or until the time-out has passed. */
    public void awaitPeers(Duration timeout) {
        Polling.until(() -> actor.peersUp() == topology.addresses().size() - 1, POLL_INTERVAL, timeout);
    }

    /**
     * Returns whether this proxy's lookup names a peer for the slice. The question is a request for the rest of the
     * slice, which changes nothing in any cache.
     */
    boolean knowsPeerFor(long sliceId) {
        ClientMessage.Request rest = new ClientMessage.Request(actor.nextRequestId(), SliceVideos.of(sliceId, 1), 1);
        return actor.request(List.of(), rest).join() instanceof Reply.Redirect;
    }

    /** Returns a stage that completes when the proxy's actor has ended, which before {@link #close} means a failure. */
    public CompletionStage<?> whenActorEnded() {
        return actor.whenEnded();
    }

    /**
     * Stops taking requests, waits up to {@code serve.stop-timeout} for responses and fetches to end, and shuts down.
     */
    @Override
    public void close() throws IOException {
        long deadlineNanos = System.nanoTime() + settings.stopTimeout().toNanos();
        clients.stop();
        fetches.stop();
        // The state machine goes on promising slices to peers, so they are served for as long as any client is.
        Polling.until(() -> clients.connections() == 0, POLL_INTERVAL, settings.stopTimeout());
        peers.stop();
        Polling.until(
                () -> peers.connections() == 0 && fetches.isIdle(),
                POLL_INTERVAL,
                Duration.ofNanos(deadlineNanos - System.nanoTime()));

        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
        log.ifPresent(AccessLogWriter::close);
        disk.close();
        actor.close();
    }
}
