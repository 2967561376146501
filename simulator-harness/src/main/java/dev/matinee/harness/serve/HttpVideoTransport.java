package dev.matinee.harness.serve;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.metrics.LinkTraffic;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.harness.transfer.DeliveryListener;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.upstream.UpstreamClient;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The clients' connections to real proxies. It sends each request as an HTTP GET, gives the clients the response's
 * header as the answer, and its body as the answer's delivery.
 */
final class HttpVideoTransport implements VideoTransport, HttpDownload.Listener {
    /** A request from its first attempt to the end of its delivery. */
    private static final class Exchange {
        private final long askedMicros;

        /** The present attempt, or null between attempts. */
        private @Nullable HttpDownload download;

        private AnswerReader.@Nullable Service service;
        private @Nullable DeliveryListener delivery;

        /** Whether the client is served by another proxy than its own. */
        private boolean isAwayFromHome;

        Exchange(long askedMicros) {
            this.askedMicros = askedMicros;
        }
    }

    private final Scenario scenario;
    private final WallClockLoop loop;
    private final RunRecorder recorder;
    private final ClusterRuntime.Clients clients;
    private final List<UpstreamClient> proxies;
    private final OriginLedger ledger;
    private final AnswerReader answers;
    private final Long2ObjectMap<Exchange> exchanges = new Long2ObjectLinkedOpenHashMap<>();

    private long periodStartMicros;
    private long bytesAcrossCluster;

    /** The proxies' HTTP clients are in the order of the servers. */
    HttpVideoTransport(
            Scenario scenario,
            WallClockLoop loop,
            RunRecorder recorder,
            ClusterRuntime.Clients clients,
            List<UpstreamClient> proxies,
            OriginLedger ledger,
            AnswerReader answers) {
        this.scenario = scenario;
        this.loop = loop;
        this.recorder = recorder;
        this.clients = clients;
        this.proxies = proxies;
        this.ledger = ledger;
        this.answers = answers;
    }

    @Override
    public void start() {
        LinkTraffic.periodEnds(scenario).forEach(micros -> loop.mediaClock().at(micros, this::endPeriod));
    }

    private void endPeriod() {
        long[] bytesByLink = new long[scenario.links().linkCount()];
        bytesByLink[LinkLayout.ORIGIN_LINK] = ledger.takeSentBytes();
        long nowMicros = loop.mediaClock().nowMicros();
        recorder.transfers()
                .recordTraffic(
                        new LinkTraffic(periodStartMicros, nowMicros, LongList.of(bytesByLink), bytesAcrossCluster));
        periodStartMicros = nowMicros;
        bytesAcrossCluster = 0;
    }

    @Override
    public void expect(long requestId) {
        exchanges.put(requestId, new Exchange(loop.mediaClock().nowMicros()));
    }

    /** Sends an attempt at a request, and gives up any earlier attempt. */
    void send(ServerId server, ClientMessage.Request request) {
        Exchange exchange = exchanges.get(request.id());
        ledger.onDownloadBegun(request.video().id());
        closeAttempt(exchange);
        HttpDownload download = new HttpDownload(loop, request, server, answers.track(request), this);
        exchange.download = download;
        download.send(proxies.get(server.index()));
    }

    private void closeAttempt(Exchange exchange) {
        if (exchange.download != null) {
            exchange.download.close();
            ledger.onDownloadEnded(exchange.download.video().id());
            exchange.download = null;
        }
    }

    @Override
    public void onHeader(HttpDownload download, String cacheStatus) {
        Exchange exchange = exchanges.get(download.request().id());
        exchange.service = answers.read(download, cacheStatus, exchange.askedMicros);
        clients.onReply(download.server(), exchange.service.answer());
    }

    @Override
    public boolean hasJoinedFetch(long requestId, ServerId server) {
        return requireNonNull(exchanges.get(requestId).service).joinedFetch();
    }

    @Override
    public void deliver(
            ClientMessage.Request request,
            ServerId home,
            ServerId server,
            long cachedBytes,
            DeliveryListener listener) {
        Exchange exchange = exchanges.get(request.id());
        exchange.delivery = listener;
        exchange.isAwayFromHome = !home.equals(server);
        listener.onFirstByte(0);
        requireNonNull(exchange.download).readBody();
    }

    @Override
    public void onWrongBytes(HttpDownload download, long position) {
        recorder.violations()
                .add(
                        loop.mediaClock().nowMicros(),
                        scenario.deployment().nameOf(download.server()) + " sent wrong bytes of "
                                + download.video().path() + " after position " + position);
    }

    @Override
    public void onEnd(HttpDownload download) {
        long requestId = download.request().id();
        Exchange exchange = exchanges.get(requestId);
        if (exchange.delivery == null) {
            closeAttempt(exchange);
            clients.onConnectionFailed(download.server(), requestId);
            return;
        }
        DeliveryListener.Receipt receipt = receiptOf(download, exchange);
        closeAttempt(exchange);
        exchanges.remove(requestId);
        exchange.delivery.onEnd(receipt);
    }

    private DeliveryListener.Receipt receiptOf(HttpDownload download, Exchange exchange) {
        AnswerReader.Service service = requireNonNull(exchange.service);
        long bytes = download.receivedBytes();
        long originBytes =
                service.mayBeFromOrigin() ? ledger.claimBytes(download.video().id(), bytes) : 0;
        long peerBytes = (service.crossedCluster() ? bytes : 0) + (exchange.isAwayFromHome ? bytes : 0);
        bytesAcrossCluster += peerBytes;
        double byteMicros = (double) originBytes * (double) scenario.originLatencyMicros()
                + (double) peerBytes * (double) scenario.network().latencyMicros();
        return new DeliveryListener.Receipt(bytes, bytes - originBytes, byteMicros);
    }

    /** Ends the deliveries from a proxy that has gone silent, so that their clients ask another for the rest. */
    void breakOffDeliveriesFrom(ServerId server) {
        for (Exchange exchange : List.copyOf(exchanges.values())) {
            if (exchange.delivery != null
                    && exchange.download != null
                    && exchange.download.server().equals(server)) {
                onEnd(exchange.download);
            }
        }
    }

    @Override
    public boolean awaitsFetch(long requestId) {
        return false;
    }

    @Override
    public boolean isBusy() {
        return exchanges.values().stream().anyMatch(exchange -> exchange.download != null);
    }

    @Override
    public void finish(boolean faultless) {
        endPeriod();
    }
}
