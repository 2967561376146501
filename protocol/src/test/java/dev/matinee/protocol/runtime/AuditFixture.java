package dev.matinee.protocol.runtime;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;

/**
 * A few real servers with no clock, for tests that damage one and see an audit notice. No timer ever fires, and the
 * audit sees only the steps that a test gives it.
 */
public final class AuditFixture {
    private final Deployment deployment;
    private final SortedMap<ServerId, Server> servers = new TreeMap<>();
    private final Deque<Runnable> deliveries = new ArrayDeque<>();
    private final StepAudit audit;
    private long nowMicros;

    public AuditFixture(String hocon) {
        Settings settings = Settings.parse(hocon);
        this.deployment = ProtocolRegistry.read(settings).deploy(settings, new RandomStreams(1));
        this.audit = ((StepAudit.Provider) deployment.audit()).newStepAudit();
        deployment.servers().forEach(id -> start(id, Context.FIRST_INCARNATION));
        deliverAll();
    }

    /** Returns a host that has a clock and carries messages, and ignores all else. */
    static ServerHost hostWith(LongSupplier clock, BiConsumer<ServerId, Message> network) {
        InvocationHandler host = (unused, method, args) -> {
            if (method.getName().equals("transmit")) {
                network.accept((ServerId) args[0], (Message) args[1]);
            }
            return method.getName().equals("nowMicros") ? clock.getAsLong() : null;
        };
        return (ServerHost)
                Proxy.newProxyInstance(ServerHost.class.getClassLoader(), new Class<?>[] {ServerHost.class}, host);
    }

    /** Starts a server anew.  */
    public void start(ServerId id, long incarnation) {
        ServerHost serverHost = hostWith(
                () -> nowMicros,
                (to, message) -> deliveries.add(() -> servers.get(to).onMessage(id, message)));
        HostedServer hosted =
                new HostedServer(deployment, id, Network.read(Settings.parse("")), new RandomStreams(1), serverHost);
        hosted.handle(new ServerEvent.Start(
                incarnation,
                deployment.servers().stream().filter(other -> !other.equals(id)).toList()));
        servers.put(id, hosted.stateMachine().orElseThrow());
    }

    /** Lets a second pass, and has a client ask for a video of 100 seconds. */
    public void ask(ServerId server, long requestId, long video) {
        nowMicros += Micros.SECOND;
        servers.get(server).onClient(new Request(requestId, new Video(video, 100, 8), 0));
    }

    public void deliverAll() {
        while (!deliveries.isEmpty()) {
            deliveries.remove().run();
        }
    }

    public SortedMap<ServerId, Server> servers() {
        return servers;
    }

    public Audit finalAudit() {
        return deployment.audit();
    }

    public StepAudit stepAudit() {
        return audit;
    }

    /**
     * Returns what the audit says of a step with this input and these messages, by a server that believes all to be up.
     */
    public List<String> check(ServerId server, Object input, ServerStep.Envelope... sent) {
        BitSet all = new BitSet();
        all.set(0, servers.size());
        return check(new ServerStep(server, nowMicros, input, List.of(sent), all));
    }

    public List<String> checkSendingToDownServer(ServerId server, ServerStep.Envelope sent) {
        return check(new ServerStep(server, nowMicros, "a timer", List.of(sent), new BitSet()));
    }

    private List<String> check(ServerStep step) {
        List<String> violations = new ArrayList<>();
        audit.check(step, servers, violations::add);
        return violations;
    }
}
