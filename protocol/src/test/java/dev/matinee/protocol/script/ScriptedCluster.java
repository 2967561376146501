package dev.matinee.protocol.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A cluster of state machines in which a test decides every delivery, loss and time-out, and gets a transcript.
 *
 * <p>Messages wait in one queue, and time passes only when the test advances it. Clients follow redirects at once. A
 * gauge that is negative or above its limit fails the test.
 */
public final class ScriptedCluster {
    /** Counters that would only clutter a transcript. */
    private static final String UNLOGGED_COUNTERS = "knapsack.*|sold.*|served.*|wait.*|streams";

    private record PeerMessage(ServerId from, ServerId to, Message message) {}

    private final Deployment deployment;
    private final List<ScriptedHost> hosts = new ArrayList<>();
    private final List<PeerMessage> inFlight = new ArrayList<>();
    private final Map<Long, Request> requests = new HashMap<>();
    private final List<Reply.Answer> answers = new ArrayList<>();
    private final Map<String, Long> counts = new TreeMap<>();
    private final List<String> transcript = new ArrayList<>();
    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());
    private final Map<Long, ServerId> answeredBy = new HashMap<>();
    private final Map<String, Long> gauges = new TreeMap<>();
    private final ScriptedTransfers scriptedTransfers = new ScriptedTransfers(this);
    private long nowMicros;
    private int largestMessageBytes;

    public ScriptedCluster(String hocon) {
        Settings settings = Settings.parse(hocon);
        RandomStreams streams = new RandomStreams(1);
        deployment = ProtocolRegistry.read(settings).deploy(settings, streams);
        deployment.servers().forEach(id -> hosts.add(new ScriptedHost(id, Network.read(settings), streams)));
        deployment.servers().forEach(this::restart);
    }

    public List<String> disagreements() {
        SortedMap<ServerId, Server> running = new TreeMap<>();
        servers().forEach(id -> running.put(id, server(id)));
        return deployment.audit().disagreements(running);
    }

    public ScriptedTransfers transfers() {
        return scriptedTransfers;
    }

    public List<ServerId> servers() {
        return deployment.servers();
    }

    public ServerId idOf(String name) {
        assertThat(deployment.serverNames()).contains(name);
        return new ServerId(deployment.serverNames().indexOf(name));
    }

    public Server server(ServerId id) {
        return host(id).server.stateMachine().orElseThrow();
    }

    /** Starts a new incarnation of the server. The other servers get no membership event. */
    public void restart(ServerId id) {
        handle(id, new ServerEvent.Start(host(id).server.incarnation() + 1, othersThan(id)));
    }

    public void handle(ServerId id, ServerEvent event) {
        host(id).server.handle(event);
    }

    public void request(ServerId at, Video video, long fromByte) {
        Request request = new Request(requests.size() + 1, video, fromByte);
        requests.put(request.id(), request);
        handle(at, new ServerEvent.FromClient(request));
    }

    public void close(long requestId) {
        handle(answeredBy.get(requestId), new ServerEvent.FromClient(new ClientMessage.Close(requestId)));
    }

    public void closeAtRandom(Random random) {
        if (!answers.isEmpty()) {
            close(answers.get(random.nextInt(answers.size())).requestId());
        }
    }

    /** Tells every server that every other server is up. */
    public void tellAllUp() {
        for (ServerId server : servers()) {
            othersThan(server).forEach(other -> handle(server, new ServerEvent.Membership(other, true)));
        }
    }

    private List<ServerId> othersThan(ServerId server) {
        return servers().stream().filter(other -> !other.equals(server)).toList();
    }

    /** Advances time, and delivers every message at once and without loss. */
    public void settleFor(long micros) {
        long until = nowMicros + micros;
        deliverAll();
        while (nowMicros < until) {
            advance(Math.max(0, Math.min(until, nextDue().dueMicros()) - nowMicros));
            deliverAll();
        }
    }

    /** Returns the gauges that are not zero, by server and name. */
    public Map<String, Long> gauges() {
        gauges.values().removeIf(value -> value == 0);
        return gauges;
    }

    public int largestMessageBytes() {
        return largestMessageBytes;
    }

    /** Picks a message in flight at random, and delivers (70%), drops (20%) or duplicates (10%) it. */
    public void deliverAtRandom(Random random) {
        if (!inFlight.isEmpty()) {
            int position = random.nextInt(inFlight.size());
            switch (random.nextInt(10)) {
                case 0, 1 -> drop(position);
                case 2 -> duplicate(position);
                default -> deliver(position);
            }
        }
    }

    /** Delivers the message at this position in the queue, from 0, through the real codec. */
    public void deliver(int position) {
        PeerMessage peerMessage = inFlight.remove(position);
        host(peerMessage.to()).server.receive(peerMessage.from(), (Message)
                codec.decode(codec.encode(peerMessage.message())));
    }

    public void drop(int position) {
        PeerMessage peerMessage = inFlight.remove(position);
        log(peerMessage.from(), "-x " + deployment.nameOf(peerMessage.to()), peerMessage.message());
    }

    public void duplicate(int position) {
        inFlight.add(inFlight.get(position));
    }

    public void deliverAll() {
        for (int delivered = 0; !inFlight.isEmpty(); delivered++) {
            assertThat(delivered).as("messages without end").isLessThan(100_000);
            deliver(0);
        }
    }

    /** Advances time, and fires the timers that fall due. The messages that they cause stay in the queue. */
    public void advance(long micros) {
        long until = nowMicros + micros;
        for (ScriptedHost next = nextDue(); next.dueMicros() <= until; next = nextDue()) {
            nowMicros = Math.max(nowMicros, next.dueMicros());
            next.fireEarliest();
        }
        nowMicros = until;
    }

    private ScriptedHost nextDue() {
        return Collections.min(hosts, Comparator.comparingLong(ScriptedHost::dueMicros));
    }

    /** Returns whether no message is in flight and no timer is set. */
    public boolean isIdle() {
        return inFlight.isEmpty() && nextDue().dueMicros() == Long.MAX_VALUE;
    }

    public int requestCount() {
        return requests.size();
    }

    public List<Reply.Answer> answers() {
        return answers;
    }

    /** Returns the total of each counter, and how many messages of each type were sent. */
    public Map<String, Long> counts() {
        return counts;
    }

    public void logGauges() {
        transcript.add(gauges().toString());
    }

    /** Returns the lines of the transcript since the last call. */
    public List<String> takeTranscript() {
        List<String> lines = List.copyOf(transcript);
        transcript.clear();
        return lines;
    }

    private ScriptedHost host(ServerId id) {
        return hosts.get(id.index());
    }

    private void log(ServerId server, String verb, Object what) {
        transcript.add(deployment.nameOf(server) + " " + verb + " " + MessageFormatter.format(what, deployment));
    }

    private final class ScriptedHost implements ServerHost {
        private final ServerId self;
        private final HostedServer server;
        private final Map<Timer, Long> timers = new LinkedHashMap<>();

        ScriptedHost(ServerId id, Network network, RandomStreams streams) {
            this.self = id;
            this.server = new HostedServer(deployment, id, network, streams, this);
        }

        long dueMicros() {
            return timers.values().stream().min(Long::compare).orElse(Long.MAX_VALUE);
        }

        void fireEarliest() {
            Timer timer = Collections.min(timers.entrySet(), Map.Entry.comparingByValue())
                    .getKey();
            timers.remove(timer);
            log(self, "wakes at " + Micros.format(nowMicros) + " for", timer);
            server.fire(timer);
        }

        @Override
        public void transmit(ServerId to, Message message, Delivery delivery) {
            log(self, "-> " + deployment.nameOf(to), message);
            counts.merge(message.getClass().getSimpleName(), 1L, Long::sum);
            largestMessageBytes = Math.max(largestMessageBytes, codec.size(message));
            inFlight.add(new PeerMessage(self, to, message));
        }

        @Override
        public void reply(Reply reply) {
            log(self, "-> client", reply);
            if (reply instanceof Reply.Redirect redirect) {
                host(redirect.to())
                        .server
                        .handle(new ServerEvent.FromClient(
                                requests.get(reply.requestId()).afterRedirect()));
            } else if (reply instanceof Reply.Answer answer) {
                answers.add(answer);
                answeredBy.put(answer.requestId(), self);
            }
        }

        @Override
        public void order(TransferOrder order) {
            log(self, "orders", order);
            scriptedTransfers.onOrder(self, order);
        }

        @Override
        public long nowMicros() {
            return nowMicros;
        }

        @Override
        public void setTimeout(Timer timer, long afterMicros) {
            setAlarm(timer, nowMicros + afterMicros);
        }

        @Override
        public void setAlarm(Timer timer, long atMicros) {
            timers.put(timer, atMicros);
        }

        @Override
        public void cancel(Timer timer) {
            timers.remove(timer);
        }

        @Override
        public void cancelAllTimers() {
            timers.clear();
        }

        @Override
        public void count(long atMicros, Counter counter, long amount) {
            counts.merge(counter.name(), amount, Long::sum);
            if (!counter.name().matches(UNLOGGED_COUNTERS)) {
                log(self, "counts", counter.name().replace("recoveries.", "") + (amount == 1 ? "" : " +" + amount));
            }
        }

        @Override
        public void setGauge(Gauge gauge, long value, long limit) {
            assertThat(value).as(gauge.name()).isBetween(0L, limit);
            gauges.put(deployment.nameOf(self) + " " + gauge.name(), value);
        }

        @Override
        public void holdingChanged(Holding holding) {}
    }
}
