package dev.matinee.harness.scenario;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.faults.DetectionDelays;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.player.PlayerSettings;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.harness.topology.MapInliner;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.harness.workload.TraceWorkload;
import dev.matinee.harness.workload.ViewerModel;
import dev.matinee.harness.workload.Workload;
import dev.matinee.harness.workload.ZipfWorkload;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Everything that one run needs, read from its settings and validated. Invalid settings are rejected here, before the
 * run starts. Errors that only show when the trace is read may come later.
 *
 * @param streams the named random streams of the run's seed
 * @param deployment the configured protocol and its servers
 * @param links the links that video crosses
 * @param players empty if each client asks for a whole video
 * @param script the faults and membership changes to apply during the run
 * @param detection how long it takes to detect a failure and to restart the lost servers
 * @param audit whether to heal all faults after the run and check that the servers converge
 */
public record Scenario(
        Settings settings,
        RandomStreams streams,
        Deployment deployment,
        Network network,
        long originLatencyMicros,
        LinkLayout links,
        Workload workload,
        ViewerModel viewerModel,
        Optional<PlayerSettings> players,
        FaultScript script,
        DetectionDelays detection,
        boolean audit,
        RunDuration duration,
        List<Expectation> expectations) {

    /**
     * Reads and validates a scenario.
     *
     * @param resolved the settings of one sweep point, from {@link ScenarioSource#resolve}
     * @param notes receives warnings for the user
     */
    public static Scenario read(Settings resolved, TraceCache traces, Consumer<String> notes) {
        Settings settings = MapInliner.inline(FrameTraceInliner.inline(resolved));
        RandomStreams streams = RandomStreams.read(settings);
        Deployment deployment = ProtocolRegistry.read(settings).deploy(settings, streams);
        List<Expectation> expectations =
                settings.get("expect").asList().stream().map(Expectation::read).toList();

        FaultScript script = FaultScript.read(settings, deployment);
        ViewerModel viewerModel = ViewerModel.read(settings, streams);
        Optional<PlayerSettings> players = readPlayers(settings, deployment, viewerModel, notes);
        int ingressServers = (int) deployment.entrances().stream()
                .filter(Set.copyOf(script.initialServers())::contains)
                .count();
        Workload workload = settings.get("workload.trace").is("none")
                ? ZipfWorkload.read(settings, streams, ingressServers, players.isPresent())
                : TraceWorkload.read(settings, streams, traces);
        RunDuration duration = new RunDuration(settings, workload, notes);
        if (players.isEmpty()
                && script.lines().stream().anyMatch(line -> line.step().atMicros() >= duration.endMicros())) {
            notes.accept("the run ends at " + Micros.format(duration.endMicros())
                    + ", so the script's later steps are not taken");
        }
        return new Scenario(
                settings,
                streams,
                deployment,
                Network.read(settings),
                settings.get("network.origin-latency").as(Unit.MICROS),
                LinkLayout.read(settings, deployment, notes),
                workload,
                viewerModel,
                players,
                script,
                DetectionDelays.read(settings),
                auditsEveryStep(settings) || settings.get("audit").asBoolean(),
                duration,
                expectations);
    }

    private static Optional<PlayerSettings> readPlayers(
            Settings settings, Deployment deployment, ViewerModel viewerModel, Consumer<String> notes) {
        if (deployment.opensStreams() && !settings.get(PlayerSettings.KEY).is("none")) {
            throw settings.get(PlayerSettings.KEY)
                    .invalid("this protocol sends each video as one stream, so it has no segments to fetch");
        }
        Optional<PlayerSettings> players = PlayerSettings.read(settings, viewerModel, notes);
        if (viewerModel.pausesOrJumps() && !deployment.opensStreams() && players.isEmpty()) {
            throw settings.get("viewers")
                    .invalid("this protocol has no streams, so its viewers can leave but not pause or jump, "
                            + "unless they have a " + PlayerSettings.KEY);
        }
        return players;
    }

    /** Returns whether the protocol's invariants are checked after each step of a server, and not only at the end. */
    public boolean auditsEveryStep() {
        return audit && auditsEveryStep(settings);
    }

    private static boolean auditsEveryStep(Settings settings) {
        return settings.get("audit").is("every-step");
    }

    /**
     * Returns whether the servers stand for the proxies of {@code matinee serve}, and so fail as those do. Each is then
     * a process whose connections are reset when it dies, and which takes time to start.
     */
    public boolean modelsServe() {
        return ServableDeployment.isRelaying(deployment);
    }

    /**
     * Returns the time from which no step of the script is taken. Players go on after the last arrival, and the script
     * goes on with them, unless an audit is to end all faults then.
     */
    public long scriptEndMicros() {
        return players.isPresent() && !audit ? Long.MAX_VALUE : endMicros();
    }

    /** Returns the same run without its faults, its audit and its expectations. */
    public Scenario withoutFaults() {
        return withOnly(script.withoutFaults());
    }

    /** Returns the same run with this script in place of its own, and without its audit and its expectations. */
    public Scenario withOnly(FaultScript otherScript) {
        return new Scenario(
                settings,
                streams,
                deployment,
                network,
                originLatencyMicros,
                links,
                workload,
                viewerModel,
                players,
                otherScript,
                detection,
                false,
                duration,
                List.of());
    }

    public long warmUpMicros() {
        return duration.warmUpMicros();
    }

    /** Returns the end of the measured period. If the workload is a trace, the first call reads all of it. */
    public long endMicros() {
        return duration.endMicros();
    }
}
