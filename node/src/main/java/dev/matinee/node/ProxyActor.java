package dev.matinee.node;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Cache;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/**
 * Hosts a proxy that serves real video, and keeps it told of who is up.
 *
 * <p>The proxies are no Pekko cluster. None is ever revived elsewhere, so they need not agree on who is dead, and one
 * that is cut off should go on serving rather than shut itself down. Heartbeats to a fixed list are enough.
 */
final class ProxyActor extends AbstractBehavior<Object> implements ProxySeat.Owner {
    private static final Duration HEARTBEAT = Duration.ofMillis(500);
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** Something to do with the proxy. It never leaves the JVM. */
    record Work(Consumer<Cache> action) {}

    private record Contact(long incarnation, long heardNanos) {}

    private final ProxyPlan plan;
    private final ProxyHost host;
    private final TimerScheduler<Object> timers;
    private final long incarnation = System.currentTimeMillis();
    private final Map<ServerId, ProxySeat> seats = new TreeMap<>();
    private final List<ActorRef<Object>> proxies;
    private final Map<Integer, Contact> contacts = new HashMap<>();
    private final Set<Integer> strangers = new HashSet<>();

    private ProxyActor(ActorContext<Object> context, TimerScheduler<Object> timers, ProxyPlan plan, ProxyHost host) {
        super(context);
        this.plan = plan;
        this.host = host;
        this.timers = timers;
        this.proxies = IntStream.range(0, plan.addresses().size())
                .mapToObj(proxy -> proxy == plan.self()
                        ? context.getSelf()
                        : ActorRefResolver.get(context.getSystem())
                                .<Object>resolveActorRef(
                                        Endpoint.addressOf(plan.addresses().get(proxy)) + "/user"))
                .toList();
        List<ServerId> own = plan.serversAt(plan.self());
        own.forEach(server -> seats.put(server, new ProxySeat(plan, server, this)));
        seats.forEach((server, seat) -> seat.cue(new Cue.Start(
                incarnation, own.stream().filter(other -> !other.equals(server)).toList())));
        timers.startTimerWithFixedDelay("heartbeat", new Work(unused -> beat()), HEARTBEAT);
    }

    static Behavior<Object> create(ProxyPlan plan, ProxyHost host) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> new ProxyActor(context, timers, plan, host)));
    }

    @Override
    public Receive<Object> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::onMessage).build();
    }

    private Behavior<Object> onMessage(Object message) {
        Cache proxy = (Cache)
                requireNonNull(seats.get(new ServerId(plan.self()))).server().orElseThrow();
        host.takeUses(proxy::use);
        if (message instanceof Work work) {
            work.action().accept(proxy);
        } else if (message instanceof ToProxy.Hello hello) {
            onHello(hello);
        } else if (message instanceof ToProxy.Letter letter && isKnown(plan.homeOf(letter.from()))) {
            Optional.ofNullable(seats.get(letter.to()))
                    .ifPresent(seat -> seat.receive(letter.from(), letter.message()));
        }
        return this;
    }

    private boolean isKnown(int proxy) {
        return proxy == plan.self() || contacts.containsKey(proxy);
    }

    private void beat() {
        IntStream.range(0, proxies.size()).filter(proxy -> proxy != plan.self()).forEach(this::greet);
        contacts.entrySet().stream()
                .filter(contact -> System.nanoTime() - contact.getValue().heardNanos() > SILENCE_NANOS)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::lose);
    }

    private void greet(int proxy) {
        host.slicePort()
                .ifPresent(port ->
                        proxies.get(proxy).tell(new ToProxy.Hello(plan.self(), incarnation, port, plan.fingerprint())));
    }

    private void onHello(ToProxy.Hello hello) {
        int proxy = hello.proxy();
        if (!hello.fingerprint().equals(plan.fingerprint())) {
            if (strangers.add(proxy)) {
                getContext().getLog().warn("Ignoring a proxy with another origin, list of peers, slice size or lookup");
            }
            return;
        }
        if (host.slicePort().isEmpty()) {
            return;
        }
        if (contacts.containsKey(proxy) && contacts.get(proxy).incarnation() != hello.incarnation()) {
            lose(proxy);
        }
        if (contacts.put(proxy, new Contact(hello.incarnation(), System.nanoTime())) == null) {
            host.met(proxy, hello.slicePort());
            greet(proxy);
            tell(proxy, true);
        }
    }

    private void lose(int proxy) {
        contacts.remove(proxy);
        host.lost(proxy);
        tell(proxy, false);
    }

    private void tell(int proxy, boolean up) {
        plan.serversAt(proxy)
                .forEach(server -> seats.values().forEach(seat -> seat.cue(new Cue.Membership(server, up))));
    }

    @Override
    public void send(ToProxy.Letter letter) {
        host.countMessage();
        proxies.get(plan.homeOf(letter.to())).tell(letter);
    }

    @Override
    public void later(Object key, long afterMicros, Runnable work) {
        timers.startSingleTimer(key, new Work(unused -> work.run()), Duration.of(afterMicros, ChronoUnit.MICROS));
    }

    @Override
    public void cancel(Object key) {
        timers.cancel(key);
    }

    @Override
    public void nowHolds(Holding holding) {
        host.nowHolds(holding);
    }
}
