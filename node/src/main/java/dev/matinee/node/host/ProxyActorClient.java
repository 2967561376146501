package dev.matinee.node.host;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.message.ToProxy;
import dev.matinee.node.transport.ActorSystems;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.Messenger;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Props;

/**
 * Starts a {@link ProxyActor}, and lets the HTTP side of the proxy call it without knowing Pekko. The state machine is
 * single-threaded, so each call is queued for the actor, and any answer comes back as a future. Any thread may use this
 * class. The package-private methods are for the actor.
 */
public final class ProxyActorClient {
    /**
     * Waking the actor for each cache hit would cost more than serving the hit. So hits are queued, and the actor is
     * woken once for this many. It also drains the queue whenever it has any other message.
     */
    private static final int HITS_PER_WAKE = 256;

    private final ProxyTopology topology;
    private final Consumer<Holding> holdingChanges;
    private final DriverHooks hooks;
    private final Queue<Video> queuedHits = new ConcurrentLinkedQueue<>();
    private final AtomicLong hitCount = new AtomicLong();
    private final AtomicLong lastRequestId = new AtomicLong();
    private final Map<Long, CompletableFuture<Reply>> awaitedReplies = new ConcurrentHashMap<>();
    private final AtomicLong messagesSent = new AtomicLong();
    /** The address at which each peer that is up serves slices, by the peer's index. */
    private final Map<Integer, InetSocketAddress> peerSliceAddresses = new ConcurrentHashMap<>();

    /** The latest report of each peer that is up, by the peer's index. */
    private final Map<Integer, ToProxy.Report> peerReports = new ConcurrentHashMap<>();

    private final Messenger messenger;
    private final ActorRef<Object> actor;
    private volatile Consumer<TransferOrder> orders = order -> {};
    private volatile OptionalInt slicePort = OptionalInt.empty();
    private volatile LongSupplier usedBytes = () -> 0;
    private volatile LongSupplier responses = () -> 0;
    private volatile long purgeMark = PurgeHistory.EMPTY.mark();

    /**
     * Starts the actor. A proxy that has no peers opens no port for the protocol.
     *
     * @param holdingChanges is called on the actor's thread whenever the store admits or evicts a slice
     */
    public ProxyActorClient(ProxyTopology topology, Consumer<Holding> holdingChanges, DriverHooks hooks) {
        this.topology = topology;
        this.hooks = hooks;
        this.holdingChanges = holdingChanges;
        Config remoting = topology.addresses().size() > 1
                ? topology.endpoint().config()
                : ConfigFactory.parseString("pekko.actor.provider = local");
        this.messenger = new Messenger(
                ActorSystems.driverConfig(remoting.withFallback(ConfigFactory.parseResources("matinee/proxy.conf"))),
                Greeting.PROXY);
        this.actor =
                messenger.system().systemActorOf(ProxyActor.create(topology, this, messenger), "proxy", Props.empty());
        messenger.listen(actor::tell);
    }

    /**
     * Starts exchanging heartbeats, which tell the peers that this proxy serves slices on the given port. Until this
     * call the proxy ignores its peers, so that it can first load what its disk holds.
     */
    public void startHeartbeats(int ownSlicePort) {
        slicePort = OptionalInt.of(ownSlicePort);
    }

    /** Sets what carries out the state machine's orders, on the actor's thread. Call it before the first request. */
    public void sendOrdersTo(Consumer<TransferOrder> executor) {
        orders = executor;
    }

    /** Sets where the bytes on the disk and the number of responses to clients are read from, for the watch page. */
    public void reportLoadFrom(LongSupplier storedBytes, LongSupplier responseCount) {
        usedBytes = storedBytes;
        responses = responseCount;
    }

    /** Sets what the peers are told of the purges that are in force here. */
    public void setPurgeMark(long mark) {
        purgeMark = mark;
    }

    /** Returns whether every peer is up, and has last reported the same purges in force as this proxy has. */
    public boolean agreesWithAllPeersOnPurges() {
        return peerReports.values().stream()
                        .filter(report -> report.purgeMark() == purgeMark)
                        .count()
                == topology.addresses().size() - 1;
    }

    /** Returns the load of this proxy or of a peer, which is empty if the peer is down. */
    public Optional<NodeStatus.Load> loadOf(int proxy) {
        return Optional.ofNullable(proxy == topology.self() ? ownReport() : peerReports.get(proxy))
                .map(ToProxy.Report::load);
    }

    ToProxy.Report ownReport() {
        String name = topology.deployment().nameOf(new ServerId(topology.self()));
        return new ToProxy.Report(
                topology.self(),
                new NodeStatus.Load(
                        name, usedBytes.getAsLong(), topology.capacityBytes(), messagesSent(), responses.getAsLong()),
                purgeMark);
    }

    void onPeerReport(ToProxy.Report report) {
        peerReports.put(report.proxy(), report);
    }

    public long nextRequestId() {
        return lastRequestId.incrementAndGet();
    }

    /**
     * Gives the state machine a client's request, and completes with its reply.
     *
     * @param first what the state machine must be told right before the request, with no other input in between
     */
    public CompletableFuture<Reply> request(List<TransferEvent> first, ClientMessage.Request request) {
        CompletableFuture<Reply> reply = new CompletableFuture<>();
        awaitedReplies.put(request.id(), reply);
        List<ServerEvent> inputs = new ArrayList<>();
        first.forEach(event -> inputs.add(new ServerEvent.FromTransfer(event)));
        inputs.add(new ServerEvent.FromClient(request));
        actor.tell(new ProxyActor.Inputs(inputs, () -> {}));
        return reply;
    }

    /**
     * Queues the request of a client that is being served from the disk. The disk has only what the state machine has
     * decided to keep, so the client need not wait for the answer.
     */
    public void requestServed(Video video) {
        queuedHits.add(video);
        if (hitCount.incrementAndGet() % HITS_PER_WAKE == 0) {
            actor.tell(new ProxyActor.DrainHits());
        }
    }

    public void report(TransferEvent event) {
        actor.tell(new ProxyActor.Inputs(List.of(new ServerEvent.FromTransfer(event)), () -> {}));
    }

    /** Completes when the state machine has handled every input that has been given to it so far. */
    public CompletableFuture<Void> whenInputsHandled() {
        CompletableFuture<Void> handled = new CompletableFuture<>();
        actor.tell(new ProxyActor.Inputs(List.of(), () -> handled.complete(null)));
        return handled;
    }

    /** Returns the address at which a peer serves slices, or empty if the peer is down. */
    public Optional<InetSocketAddress> sliceAddressOf(ServerId peer) {
        return Optional.ofNullable(peerSliceAddresses.get(peer.index()));
    }

    /** Completes when the actor has stopped, because the state machine threw an exception or after {@link #close}. */
    public CompletionStage<?> whenEnded() {
        return messenger.system().getWhenTerminated();
    }

    public void close() {
        messenger.close(false);
    }

    public int peersUp() {
        return peerSliceAddresses.size();
    }

    /** Returns the number of protocol messages that this proxy's servers have sent, without heartbeats. */
    public long messagesSent() {
        return messagesSent.get();
    }

    void drainHits(Consumer<ServerEvent> stateMachine) {
        for (Video hit = queuedHits.poll(); hit != null; hit = queuedHits.poll()) {
            stateMachine.accept(new ServerEvent.FromClient(new ClientMessage.Request(nextRequestId(), hit, 0)));
        }
    }

    void onReply(Reply reply) {
        CompletableFuture<Reply> awaited = awaitedReplies.isEmpty() ? null : awaitedReplies.remove(reply.requestId());
        if (awaited != null) {
            awaited.complete(reply);
        }
    }

    void onOrder(TransferOrder order) {
        orders.accept(order);
    }

    /** Returns the port on which this proxy serves its peers, or nothing before {@link #startHeartbeats}. */
    OptionalInt slicePort() {
        return slicePort;
    }

    /** Only the port comes from the peer. The host is the configured one, so a peer cannot direct fetches elsewhere. */
    void onPeerUp(int proxy, int port) {
        String address = topology.addresses().get(proxy);
        peerSliceAddresses.put(
                proxy, InetSocketAddress.createUnresolved(address.substring(0, address.lastIndexOf(':')), port));
    }

    void onPeerDown(int proxy) {
        peerSliceAddresses.remove(proxy);
        peerReports.remove(proxy);
        hooks.onPeerDown(proxy);
    }

    DriverHooks hooks() {
        return hooks;
    }

    void countMessage() {
        messagesSent.incrementAndGet();
    }

    void onHoldingChanged(Holding holding) {
        holdingChanges.accept(holding);
        hooks.onHolding(holding);
    }
}
