package dev.matinee.node.transport;

import com.typesafe.config.Config;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToShard;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.Dropped;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.eventstream.EventStream;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;

/**
 * One process's actor system, and its way of sending {@link RemoteMessage}s to others. Nodes, drivers and serving
 * proxies each have one. It adds three things to Artery.
 *
 * <ul>
 *   <li>Two processes exchange {@link Greeting}s first, and nothing else if their builds differ.
 *   <li>A message that is too large for one of Artery's frames travels in several.
 *   <li>A message that Artery drops, or that a broken connection loses, is reported as {@link TransportEvent.Lost}.
 * </ul>
 *
 * <p>The messages from one process to another arrive in the order in which they were sent. Any thread may send.
 */
public final class Messenger {
    private static final long GREETING_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final int FLUSH_SECONDS = 3;

    /** Every attached run has a driver at a new address, so a node forgets those that it has used least recently. */
    private static final int MAX_PEERS = 2_048;

    /** What this process knows of the one at some address. */
    private final class Peer {
        private final ActorRef<Object> guardian;
        private final FrameWriter writer = new FrameWriter(senderId);
        private volatile @Nullable Greeting greeting;
        private volatile long nextGreetingNanos = System.nanoTime();

        Peer(String address) {
            this.guardian = ActorRefResolver.get(system).resolveActorRef(address + "/user");
        }
    }

    private final int senderId = Math.floorMod(UUID.randomUUID().hashCode(), 1_000_000_000);
    private final Map<String, Peer> peers = Collections.synchronizedMap(leastRecentlyUsed());

    /** By sender id, for each process of this build that has sent a greeting. Only the guardian actor uses it. */
    private final Map<Integer, FrameReader> readers = leastRecentlyUsed();

    private final ActorSystem<Object> system;
    private final Greeting ownGreeting;
    private volatile @Nullable Consumer<TransportEvent> listener;

    /** Starts an actor system with these settings. It ignores other processes until {@link #listen} is called. */
    public Messenger(Config config, String role) {
        String build = BuildId.ofMatinee();
        this.system = ActorSystems.start(Behaviors.receiveMessage(this::onInput), config);
        this.ownGreeting = new Greeting(address(), senderId, role, build);
        system.eventStream().tell(new EventStream.Subscribe<>(Dropped.class, system.narrow()));
    }

    private static <K, V> Map<K, V> leastRecentlyUsed() {
        return new LinkedHashMap<>(16, 0.75f, true) {
            @Override
            protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
                return size() > MAX_PEERS;
            }
        };
    }

    /** Passes every event to the listener from now on, one at a time. The listener must not block. */
    public void listen(Consumer<TransportEvent> events) {
        listener = events;
    }

    public ActorSystem<?> system() {
        return system;
    }

    /** Returns this process's Pekko address, as in {@code pekko://matinee@127.0.0.1:7355}. */
    public String address() {
        return system.address().toString();
    }

    /** Sends a message, after a greeting if the receiver has sent none. Nothing is sent to another build. */
    public void send(String address, RemoteMessage message) {
        Peer peer = peerAt(address);
        Greeting greeting = peer.greeting;
        if (greeting == null || !greeting.hasSameBuild()) {
            greet(address);
        }
        if (greeting == null || greeting.hasSameBuild()) {
            peer.writer.write(message, RemoteCodec.get().encode(message), peer.guardian::tell);
        }
    }

    /**
     * Introduces this process to another, unless it has just done so. A process that has restarted at a known address
     * ignores this one until then.
     */
    public void greet(String address) {
        Peer peer = peerAt(address);
        synchronized (peer.writer) {
            if (System.nanoTime() - peer.nextGreetingNanos >= 0) {
                greetNow(address);
            }
        }
    }

    /** Introduces this process to another, even if the last greeting to that address was a moment ago. */
    public void greetNow(String address) {
        peerAt(address).nextGreetingNanos = System.nanoTime() + GREETING_INTERVAL_NANOS;
        // Artery quarantines an address whose process has ended, and then lets only a selection through.
        system.classicSystem()
                .actorSelection(address + "/user")
                .tell(Frame.of(ownGreeting, false), org.apache.pekko.actor.ActorRef.noSender());
    }

    private Peer peerAt(String address) {
        return peers.computeIfAbsent(address, Peer::new);
    }

    private Behavior<Object> onInput(Object input) {
        Consumer<TransportEvent> events = listener;
        if (events != null && input instanceof Frame frame && frame.bytes().length > 1 + 2 * Integer.BYTES) {
            onFrame(ByteBuffer.wrap(frame.bytes()), events);
        } else if (events != null && input instanceof Dropped dropped) {
            lossOf(dropped).ifPresent(events);
        }
        return Behaviors.same();
    }

    private void onFrame(ByteBuffer frame, Consumer<TransportEvent> events) {
        byte kind = frame.get();
        if (kind == Frame.GREETING || kind == Frame.GREETING_REPLY) {
            Greeting.decode(frame).ifPresent(greeting -> onGreeting(greeting, kind == Frame.GREETING, events));
        } else {
            Optional.ofNullable(readers.get(frame.getInt())).ifPresent(reader -> reader.read(kind, frame));
        }
    }

    private void onGreeting(Greeting greeting, boolean wantsReply, Consumer<TransportEvent> events) {
        Peer peer = peerAt(greeting.address());
        if (wantsReply) {
            peer.guardian.tell(Frame.of(ownGreeting, true));
        }
        peer.greeting = greeting;
        if (greeting.hasSameBuild()) {
            readers.computeIfAbsent(greeting.senderId(), unused -> new FrameReader(greeting.address(), events));
            ArteryCompression.advertiseNow(system);
        }
        events.accept(new TransportEvent.Greeted(greeting));
    }

    /** Describes the drop of one of Matinee's own messages on its way out. Pekko copes with the loss of its own. */
    private Optional<TransportEvent> lossOf(Dropped dropped) {
        boolean isOurs = dropped.message() instanceof ToShard
                || (dropped.message() instanceof Frame frame && frame.message().isPresent());
        if (!isOurs) {
            return Optional.empty();
        }
        Address receiver = dropped.recipient().path().address();
        String address = receiver.hasGlobalScope() ? receiver.toString() : address();
        return Optional.of(new TransportEvent.Lost(
                address,
                "Pekko dropped " + MessageNames.of(dropped.message()) + " to " + Endpoint.hostAndPort(address) + ": "
                        + dropped.reason()));
    }

    /**
     * Shuts the actor system down.
     *
     * @param wait whether to wait for the last messages to be sent. The wait has a deadline because Artery has none:
     *     over TLS, about one shutdown in a hundred never completes.
     */
    public void close(boolean wait) {
        system.terminate();
        if (wait) {
            system.getWhenTerminated()
                    .thenApply(done -> true)
                    .toCompletableFuture()
                    .completeOnTimeout(false, FLUSH_SECONDS, TimeUnit.SECONDS)
                    .join();
        }
    }
}
