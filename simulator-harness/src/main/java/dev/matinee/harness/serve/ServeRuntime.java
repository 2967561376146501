package dev.matinee.harness.serve;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamServer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A runtime whose servers are real proxies, each in a JVM of its own, in front of a {@link SyntheticOrigin}. A crash is
 * SIGKILL, a pause SIGSTOP and a drain SIGTERM. Time is wall time, so a run does not repeat exactly.
 */
public final class ServeRuntime implements ClusterRuntime {
    private static final long START_TIMEOUT_MICROS = 2 * Micros.MINUTE;
    private static final long LOSS_CHECK_MICROS = 100 * Micros.MILLISECOND;

    /** A driver that has been later than this has distorted the run's times. */
    private static final long LAG_WARNING_MICROS = Micros.SECOND;

    /** A client never gives up on a proxy that passes its health check. The proxy itself gives up on its sources. */
    private static final Duration RESPONSE_TIMEOUT = Duration.ofDays(2);

    private final Scenario scenario;
    private final RunRecorder recorder;
    private final Clients clients;
    private final Consumer<String> notes;
    private final Settings proxySettings;
    private final WallClockLoop loop;
    private final SyntheticOrigin origin;
    private final ProxyPlan plan;
    private final ProxyGroup proxies;
    private final List<UpstreamClient> clientPorts;
    private final HttpVideoTransport videos;
    private final List<HealthChecker> health;
    private final RoutingTable routes;
    private final FaultState faultState = new FaultState();

    /** The proxies that have been restarted, and have not passed a health check since. */
    private final Set<ServerId> starting = new HashSet<>();

    private ServeRuntime(Scenario scenario, RunRecorder recorder, Clients clients, Consumer<String> notes) {
        this.scenario = scenario;
        this.recorder = recorder;
        this.clients = clients;
        this.notes = notes;
        this.routes = new RoutingTable(scenario.links(), 0);
        this.proxySettings = ServeScenarios.settingsOfProxies(scenario, notes);
        this.loop = new WallClockLoop(ServeScenarios.speedOf(proxySettings));
        List<ServerId> servers = scenario.deployment().entrances();
        OriginLedger ledger = new OriginLedger();
        this.origin = new SyntheticOrigin(scenario, loop, ledger);
        String originUrl = origin.listen();
        this.plan = ProxyPlan.onFreePorts(RunFolder.create(), originUrl, servers.size());
        AdmissionTracker admissions = new AdmissionTracker(createNamer());
        this.proxies =
                new ProxyGroup(plan, scenario.deployment(), loop, new ProxyReportReader(loop, recorder, admissions));
        this.clientPorts = servers.stream()
                .map(proxy -> clientOf(plan.clientAddressOf(proxy)))
                .toList();
        this.videos = new HttpVideoTransport(
                scenario,
                loop,
                recorder,
                clients,
                clientPorts,
                ledger,
                new AnswerReader(
                        scenario,
                        loop,
                        recorder,
                        ledger,
                        admissions,
                        proxySettings.get(ServeScenarios.SLICE_KEY).as(Unit.BYTES)));
        this.health = servers.stream()
                .map(proxy -> new HealthChecker(
                        loop,
                        clientOf(plan.statusAddressOf(proxy)),
                        scenario.detection().byClientsMicros(),
                        up -> onHealth(proxy, up)))
                .toList();
    }

    /** Returns the factory of runs whose scenarios {@link ServeScenarios} has adapted and checked. */
    public static ClusterRuntime.Factory factory(Consumer<String> notes) {
        return (scenario, recorder, clients) -> new ServeRuntime(scenario, recorder, clients, notes);
    }

    private VideoNamer createNamer() {
        String keyPrefix =
                plan.optionsOf(new ServerId(0), proxySettings).sliceLayout().prefix();
        return new VideoNamer(scenario.streams().seed(), keyPrefix, (ServableDeployment) scenario.deployment());
    }

    /** Returns an HTTP client for one port. It is the client that a proxy uses for its origin. */
    private static UpstreamClient clientOf(InetSocketAddress address) {
        UpstreamServer server = new UpstreamServer(
                address, Optional.empty(), address.getHostString() + ":" + address.getPort(), "", RESPONSE_TIMEOUT);
        return new UpstreamClient(server, Optional.empty(), RESPONSE_TIMEOUT);
    }

    /** Returns once every proxy is up and knows its peers, so that no request has to wait for a slow start. */
    @Override
    public void start() {
        plan.folder().writeSettings(proxySettings);
        scenario.deployment().entrances().forEach(this::launch);
        health.forEach(HealthChecker::start);
        checkForLosses();
        awaitStart(() -> proxies.areAllServing() && health.stream().allMatch(HealthChecker::isUp));
        List<ProxyWarmer> warmers =
                clientPorts.stream().map(proxy -> new ProxyWarmer(loop, proxy)).toList();
        warmers.forEach(ProxyWarmer::start);
        awaitStart(() -> warmers.stream().allMatch(ProxyWarmer::isDone));
        loop.startMediaClock();
    }

    private void awaitStart(BooleanSupplier isReady) {
        if (!loop.runUntil(isReady, START_TIMEOUT_MICROS)) {
            throw new RunFailedException("the proxies were not up after " + Micros.format(START_TIMEOUT_MICROS));
        }
    }

    private void launch(ServerId proxy) {
        recorder.recordServerStart(mediaClock().nowMicros(), proxy);
        long pid = proxies.start(proxy);
        notes.accept(scenario.deployment().nameOf(proxy) + ": pid " + pid + ", metrics at http://" + Endpoint.LOOPBACK
                + ":" + plan.statusAddressOf(proxy).getPort() + "/metrics");
    }

    private void checkForLosses() {
        proxies.requireNoneLost();
        networkClock().at(networkClock().nowMicros() + LOSS_CHECK_MICROS, this::checkForLosses);
    }

    private void onHealth(ServerId proxy, boolean up) {
        if (up) {
            recorder.faultCosts().markRecovered(proxy, networkClock().nowMicros());
        }
        if (up && starting.remove(proxy)) {
            recorder.recordContentsAfterStart(proxy);
        }
        clients.onHealth(proxy, up);
        if (!up && !faultState.isDrained(proxy.index())) {
            videos.breakOffDeliveriesFrom(proxy);
        }
    }

    @Override
    public void applyFault(ScriptStep step) {
        faultState.apply(step);
        if (step instanceof ScriptStep.Crash crash) {
            proxies.kill(markStopped(crash.jvm()));
        } else if (step instanceof ScriptStep.Drain drain) {
            health.get(drain.jvm()).withdrawUntil(Long.MAX_VALUE);
            proxies.drain(markStopped(drain.jvm()));
        } else if (step instanceof ScriptStep.Restart restart) {
            restart(new ServerId(restart.jvm()), restart.warm());
        } else if (step instanceof ScriptStep.Pause pause) {
            proxies.pause(markFaulty(pause.jvm()));
        } else if (step instanceof ScriptStep.Resume resume) {
            proxies.resume(new ServerId(resume.jvm()));
            if (!starting.contains(new ServerId(resume.jvm()))) {
                recorder.faultCosts()
                        .markRecovered(
                                new ServerId(resume.jvm()), networkClock().nowMicros());
            }
        }
    }

    private ServerId markFaulty(int jvm) {
        ServerId proxy = new ServerId(jvm);
        recorder.faultCosts().currentStep().markFaulty(List.of(proxy));
        return proxy;
    }

    private ServerId markStopped(int jvm) {
        recorder.recordServerStop(mediaClock().nowMicros(), new ServerId(jvm));
        return markFaulty(jvm);
    }

    /** The new process gets no clients before {@code cluster.start-time} has passed, however soon it is ready. */
    private void restart(ServerId proxy, boolean warm) {
        // The old process may still be draining.
        proxies.kill(proxy);
        if (warm) {
            recorder.countEvenInWarmUp(CommonRecovery.STORE_RESTORED);
        } else {
            plan.folder().deleteCacheOf(proxy);
        }
        health.get(proxy.index())
                .withdrawUntil(networkClock().nowMicros()
                        + scenario.detection().moves().jvmStartMicros());
        starting.add(proxy);
        launch(proxy);
    }

    @Override
    public void send(ServerId server, ClientMessage message) {
        videos.send(server, (ClientMessage.Request) message);
    }

    @Override
    public Optional<VideoTransport> realVideoTransport() {
        return Optional.of(videos);
    }

    @Override
    public void runUntil(long mediaMicros) {
        loop.runUntil(mediaMicros);
    }

    /** Also waits for the origin, since a proxy fetches all of a video whose client has taken only a part. */
    @Override
    public void settle(long timeoutMicros) {
        loop.runUntil(() -> !networkClock().hasAwaitedEvents() && !origin.isBusy(), timeoutMicros);
    }

    @Override
    public EventQueue mediaClock() {
        return loop.mediaClock();
    }

    @Override
    public EventQueue networkClock() {
        return loop.networkClock();
    }

    @Override
    public RoutingTable routes() {
        return routes;
    }

    @Override
    public boolean isRunning(ServerId server) {
        return !faultState.isCrashed(server.index()) && !faultState.isDrained(server.index());
    }

    @Override
    public boolean isPaused(ServerId server) {
        return faultState.isPaused(server.index());
    }

    @Override
    public boolean isCut(ServerId from, ServerId to) {
        return false;
    }

    /** A real proxy carries out its own orders, so the driver has nothing to report to it. */
    @Override
    public void report(ServerId server, TransferEvent event) {
        throw new IllegalStateException("A real proxy has given the driver an order");
    }

    @Override
    public void close() {
        proxies.close();
        loop.close();
        if (loop.worstLagMicros() > LAG_WARNING_MICROS) {
            notes.accept("this machine could not keep up, and the players or the origin were up to "
                    + Micros.format(loop.worstLagMicros()) + " late. That distorts the real figures.");
        }
    }
}
