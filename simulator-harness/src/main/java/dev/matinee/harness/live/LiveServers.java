package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.Step;
import dev.matinee.node.ToDriver;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** What the driver of a paced run knows of the servers: which should run, which do, and which the clients can reach. */
final class LiveServers {
    private static final long PING_MICROS = 100 * Micros.MILLISECOND;

    private final Session session;
    private final Scenario scenario;
    private final Stage stage;
    private final Recorder recorder;
    private final Stage.Clients clients;
    private final BiConsumer<ServerId, Cue> cue;
    private final NavigableSet<ServerId> wanted = new TreeSet<>();
    private final Set<ServerId> healthy = new HashSet<>();
    private final Map<ServerId, Long> incarnations = new HashMap<>();
    private final Map<String, Long> lastPongMicros = new HashMap<>();

    /** Those behind a partition. They answer their clients, but are not back until it ends or they are revived. */
    private final Set<ServerId> cutOff = new HashSet<>();

    private Cue.Weather weather;
    private long lastPingMicros;

    LiveServers(
            Session session,
            Scenario scenario,
            Stage stage,
            Recorder recorder,
            Stage.Clients clients,
            BiConsumer<ServerId, Cue> cue) {
        this.session = session;
        this.scenario = scenario;
        this.stage = stage;
        this.recorder = recorder;
        this.clients = clients;
        this.cue = cue;
        this.weather = scenario.network().weather();
    }

    void start() {
        wanted.addAll(scenario.script().founders());
        wanted.forEach(this::launch);
    }

    private void launch(ServerId server) {
        long incarnation = incarnationOf(server) + 1;
        cue.accept(
                server,
                new Cue.Start(
                        incarnation,
                        wanted.stream().filter(other -> !other.equals(server)).toList()));
        welcome(server, incarnation);
    }

    private void welcome(ServerId server, long incarnation) {
        if (incarnations.put(server, incarnation) != null) {
            setHealth(server, false);
            recorder.stopped(stage.media().nowMicros(), server);
        }
        recorder.started(server);
        cutOff.remove(server);
        lastPongMicros.put(session.locationOf(server), now());
        if (!weather.equals(scenario.network().weather())) {
            cue.accept(server, weather);
        }
        setHealth(server, true);
    }

    void take(Step step) {
        if (step instanceof Step.Join join) {
            wanted.add(join.server());
            session.fleet()
                    .address(scenario.script().grouping().homeOf(join.server()))
                    .ifPresent(home -> session.locate(join.server(), home));
            launch(join.server());
        } else if (step instanceof Step.Leave leave) {
            recorder.incidents().afflict(List.of(leave.server()));
            wanted.remove(leave.server());
            cue.accept(leave.server(), new Cue.Stop());
            recorder.stopped(stage.media().nowMicros(), leave.server());
            setHealth(leave.server(), false);
        } else if (step instanceof Step.Weather change) {
            weather = change.weather();
            wanted.forEach(server -> cue.accept(server, weather));
        } else {
            noteVictims(step);
            session.fleet().take(step, session);
        }
    }

    private void noteVictims(Step step) {
        if (step instanceof Step.Crash crash) {
            recorder.incidents().afflict(wantedOn(crash.jvm()));
            wantedOn(crash.jvm())
                    .forEach(server -> recorder.stopped(stage.media().nowMicros(), server));
        } else if (step instanceof Step.Pause pause) {
            recorder.incidents().afflict(wantedOn(pause.jvm()));
        } else if (step instanceof Step.Resume resume) {
            wantedOn(resume.jvm()).forEach(server -> recorder.incidents().back(server, now()));
        } else if (step instanceof Step.Partition partition) {
            endPartition();
            partition.minority().forEach(jvm -> cutOff.addAll(wantedOn(jvm)));
            recorder.incidents().afflict(List.copyOf(cutOff));
        } else if (step instanceof Step.Heal) {
            endPartition();
        }
    }

    private void endPartition() {
        cutOff.stream()
                .filter(healthy::contains)
                .forEach(server -> recorder.incidents().back(server, now()));
        cutOff.clear();
    }

    private long incarnationOf(ServerId server) {
        return incarnations.getOrDefault(server, 0L);
    }

    private List<ServerId> wantedOn(int jvm) {
        return session.serversOn(jvm).stream().filter(wanted::contains).toList();
    }

    /** False for what an incarnation reports after another has taken its place, as after a long pause. */
    boolean isCurrent(ToDriver.Report report) {
        return report.incarnation() >= incarnationOf(report.server());
    }

    void onNews(ToDriver news) {
        if (news instanceof ToDriver.Pong pong) {
            lastPongMicros.put(pong.nodeAddress(), now());
        } else if (news instanceof ToDriver.Suspected suspected) {
            recorder.incidents().detected(suspected.server(), now());
        } else if (news instanceof ToDriver.Running running
                && running.incarnation() >= incarnationOf(running.server())) {
            session.locate(running.server(), running.nodeAddress());
            recorder.incidents().back(running.server(), now());
            if (running.incarnation() > incarnationOf(running.server())) {
                welcome(running.server(), running.incarnation());
            }
        }
    }

    /**
     * The load balancer's work.
     *
     * @param caughtUp whether every answer that has come has been read, so that a silence is the JVM's and not ours
     */
    void checkHealth(boolean caughtUp) {
        if (now() - lastPingMicros >= PING_MICROS && caughtUp) {
            // If the driver itself stood still, nobody has been asked.
            long unasked = now() - lastPingMicros - PING_MICROS;
            lastPingMicros = now();
            session.ping(stage.media().nowMicros());
            lastPongMicros.replaceAll((node, micros) -> isSilent(micros + unasked) ? micros : micros + unasked);
            wanted.forEach(server ->
                    setHealth(server, !isSilent(lastPongMicros.getOrDefault(session.locationOf(server), now()))));
        }
    }

    private boolean isSilent(long sinceMicros) {
        return now() - sinceMicros > scenario.detection().byClientsMicros();
    }

    private void setHealth(ServerId server, boolean up) {
        if (up ? healthy.add(server) : healthy.remove(server)) {
            clients.onHealth(server, up);
        }
    }

    private long now() {
        return stage.network().nowMicros();
    }
}
