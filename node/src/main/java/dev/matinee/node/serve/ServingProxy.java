package dev.matinee.node.serve;

import dev.matinee.core.settings.Unit;
import dev.matinee.node.ProxyHost;
import dev.matinee.node.ProxyPlan;
import dev.matinee.node.disk.DiskCache;
import dev.matinee.node.status.StatusServer;
import dev.matinee.protocol.server.Cache;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** One proxy in front of an origin: its disk, its state machine and its ports. */
public final class ServingProxy implements AutoCloseable {
    private static final long LOG_FLUSH_MILLIS = 200;
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    /** A small cache can still hold a response that comes whole for as long as it takes to send. */
    private static final long LEAST_SPOOL_BYTES = 64 << 20;

    private final ProxyPlan plan;
    private final Depot depot;
    private final Optional<AccessLog> log;
    private final Port clients;
    private final Port peers;
    private final EventLoopGroup loops;
    private final Future<?> flushing;
    private final String url;
    private final String metricsUrl;

    public ServingProxy(ServeOptions options) throws IOException {
        plan = options.plan();
        ServeSettings settings = ServeSettings.read(plan.settings(), options.origin());
        long capacityBytes = plan.settings().get("servers.capacity").as(Unit.BYTES);
        Optional<PeerTls> tls = options.endpoint().tls().map(PeerTls::of);
        log = options.accessLog().map(AccessLog::new);
        DiskCache disk = new DiskCache(options.folder(), capacityBytes);
        ProxyHost proxy = new ProxyHost(plan, disk::follow);
        disk.load().forEach(slice -> proxy.use(slice.video(), slice.bytes()));
        boolean hasOwners =
                proxy.ask(Cache::hasOwners).orTimeout(10, TimeUnit.MINUTES).join();
        disk.dropUnwanted().join();

        depot = new Depot(settings, disk, proxy, tls.map(PeerTls::client), Math.max(LEAST_SPOOL_BYTES, capacityBytes));
        clients = new Port(depot, Role.CLIENT, log);
        peers = new Port(depot, hasOwners ? Role.PEER_OF_OWNER : Role.PEER, Optional.empty());
        loops = new MultiThreadIoEventLoopGroup(
                Runtime.getRuntime().availableProcessors(),
                new DefaultThreadFactory("http", true),
                NioIoHandler.newFactory());
        String host = options.clients().getHostString();
        url = "http://" + host + ":"
                + clients.listen(loops, host, options.clients().getPort(), Optional.empty());
        if (plan.addresses().size() > 1) {
            proxy.meetPeers(peers.listen(loops, options.endpoint().host(), 0, tls.map(PeerTls::server)));
        }
        metricsUrl = StatusServer.start(
                new ProxyMetrics(depot, clients, peers)::at,
                options.metrics().getHostString(),
                options.metrics().getPort());
        flushing = loops.scheduleWithFixedDelay(
                () -> log.ifPresent(AccessLog::flush), LOG_FLUSH_MILLIS, LOG_FLUSH_MILLIS, TimeUnit.MILLISECONDS);
    }

    public String url() {
        return url;
    }

    public String metricsUrl() {
        return metricsUrl + "/metrics";
    }

    /** Waits until it has heard from every peer, but no longer than this. */
    public void awaitPeers(Duration patience) {
        await(() -> depot.proxy().peersUp() == plan.addresses().size() - 1, patience);
    }

    /** Completes only if the state machine has failed. */
    public CompletionStage<?> whenBroken() {
        return depot.proxy().whenEnded();
    }

    private static void await(BooleanSupplier condition, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** Takes no more requests, and gives those that have begun some time to end. */
    @Override
    public void close() throws IOException {
        clients.stop();
        peers.stop();
        depot.stop();
        await(
                () -> clients.connections() + peers.connections() == 0 && depot.isIdle(),
                depot.settings().stopTimeout());
        flushing.cancel(false);
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
        log.ifPresent(AccessLog::flush);
        depot.disk().close();
        depot.proxy().close();
    }
}
