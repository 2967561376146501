package dev.matinee.node.host;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.node.transport.ActorSystems;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.Messenger;
import dev.matinee.protocol.runtime.ServingCache;
import java.net.InetSocketAddress;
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
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Props;

/**
 * Starts a {@link ProxyActor}, and lets the HTTP side of the proxy call it without knowing Pekko. The state machine is
 * single-threaded, so each call is queued for the actor, and any answer comes back as a future. Any thread may use this
 * class. The package-private methods are for the actor.
 */
public final class ProxyActorClient {
    /**
     * Waking the actor for each cache hit would cost more than serving the hit. So uses are queued, and the actor is
     * woken once for this many. It also drains the queue whenever it has any other message.
     */
    private static final int USES_PER_WAKE = 256;

    private final ProxyTopology topology;
    private final Consumer<Holding> holdingChanges;
    private final Queue<Video> pendingUses = new ConcurrentLinkedQueue<>();
    private final AtomicLong useCount = new AtomicLong();
    private final AtomicLong lastRequestId = new AtomicLong();
    private final AtomicLong messagesSent = new AtomicLong();
    /** The address at which each peer that is up serves slices, by the peer's index. */
    private final Map<Integer, InetSocketAddress> peerSliceAddresses = new ConcurrentHashMap<>();

    private final Messenger messenger;
    private final ActorRef<Object> actor;
    private volatile OptionalInt slicePort = OptionalInt.empty();

    /**
     * Starts the actor. A proxy that has no peers opens no port for the protocol.
     *
     * @param holdingChanges is called on the actor's thread whenever the store admits or evicts a slice
     */
    public ProxyActorClient(ProxyTopology topology, Consumer<Holding> holdingChanges) {
        this.topology = topology;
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

    /**
     * Runs the protocol's lookup, and completes with the address of a peer to fetch the slice from, if it names one.
     */
    public CompletableFuture<Optional<InetSocketAddress>> findPeer(long slice) {
        if (peerSliceAddresses.isEmpty()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        CompletableFuture<Optional<InetSocketAddress>> found = new CompletableFuture<>();
        long request = lastRequestId.incrementAndGet();
        actor.tell(new ProxyActor.Invoke(proxy -> proxy.findPeer(
                request, slice, peer -> found.complete(peer.map(id -> peerSliceAddresses.get(id.index()))))));
        return found;
    }

    /**
     * Queues a request for a slice of this size, so that the store can count it and decide whether to keep the slice.
     */
    public void recordAccess(long slice, long bytes) {
        // The bit rate is a placeholder: no store that is allowed to serve real video reads it.
        pendingUses.add(new Video(slice, bytes, 1));
        if (useCount.incrementAndGet() % USES_PER_WAKE == 0) {
            actor.tell(new ProxyActor.DrainAccesses());
        }
    }

    /** Runs a query on the state machine, after all uses that have been queued so far. */
    public <T> CompletableFuture<T> query(Function<ServingCache, T> question) {
        CompletableFuture<T> answer = new CompletableFuture<>();
        actor.tell(new ProxyActor.Invoke(proxy -> answer.complete(question.apply(proxy))));
        return answer;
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

    void drainAccesses(Consumer<Video> store) {
        for (Video use = pendingUses.poll(); use != null; use = pendingUses.poll()) {
            store.accept(use);
        }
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
    }

    void countMessage() {
        messagesSent.incrementAndGet();
    }

    void onHoldingChanged(Holding holding) {
        holdingChanges.accept(holding);
    }
}
