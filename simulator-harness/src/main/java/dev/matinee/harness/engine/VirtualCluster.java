package dev.matinee.harness.engine;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.Grouping;
import dev.matinee.harness.script.Step;
import dev.matinee.harness.script.Troubles;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The JVMs of a run in virtual time, and what a script does to them.
 *
 * <p>Where servers share JVMs, it does as a live cluster does: one that stays crashed, paused or in a minority is
 * expelled, its servers start afresh on the others, and it comes back empty.
 */
final class VirtualCluster implements Observers.World {
    private final Scenario scenario;
    private final Grouping grouping;
    private final Agenda clock;
    private final Recorder recorder;
    private final Stage.Clients clients;
    private final BiConsumer<ServerId, Cue> seats;
    private final Observers observers;

    private final SortedSet<ServerId> wanted = new TreeSet<>();
    private final boolean[] running;
    private final long[] incarnations;
    private final int[] jvmOf;
    private final Troubles troubles = new Troubles();

    /** What each paused JVM will do when it goes on. */
    private final SortedMap<Integer, List<Runnable>> paused = new TreeMap<>();

    private final Map<Integer, Agenda.Event> expulsions = new HashMap<>();

    private Cue.Weather weather;

    VirtualCluster(
            Scenario scenario,
            Agenda clock,
            Recorder recorder,
            Stage.Clients clients,
            BiConsumer<ServerId, Cue> seats) {
        this.scenario = scenario;
        this.grouping = scenario.script().grouping();
        this.clock = clock;
        this.recorder = recorder;
        this.clients = clients;
        this.seats = seats;
        this.jvmOf = scenario.deployment().servers().stream()
                .mapToInt(grouping::homeOf)
                .toArray();
        this.running = new boolean[jvmOf.length];
        this.incarnations = new long[jvmOf.length];
        this.weather = scenario.network().weather();
        this.observers = new Observers(scenario, clock, this);
    }

    void start() {
        wanted.addAll(scenario.script().founders());
        wanted.forEach(this::markStarted);
        wanted.forEach(this::launch);
    }

    /** Runs a server's input now, or when its JVM goes on. */
    void whenAwake(ServerId server, Runnable input) {
        List<Runnable> waiting = paused.isEmpty() ? null : paused.get(jvmOf[server.index()]);
        if (waiting == null) {
            input.run();
        } else {
            waiting.add(input);
        }
    }

    boolean isCut(ServerId from, ServerId to) {
        return troubles.cuts(jvmOf[from.index()], jvmOf[to.index()]);
    }

    void take(Step step) {
        Set<Integer> wereCutOff = troubles.cutOff();
        troubles.take(step);
        if (step instanceof Step.Join join) {
            join(join.server());
        } else if (step instanceof Step.Leave leave) {
            leave(leave.server());
        } else if (step instanceof Step.Crash crash) {
            crash(crash.jvm());
        } else if (step instanceof Step.Restart restart) {
            restart(restart.jvm());
        } else if (step instanceof Step.Pause pause) {
            paused.put(pause.jvm(), new ArrayList<>());
            afflict(Set.of(pause.jvm()));
        } else if (step instanceof Step.Resume resume) {
            resume(resume.jvm());
        } else if (step instanceof Step.Weather change) {
            setWeather(change.weather());
        } else {
            wereCutOff.forEach(this::relieve);
            afflict(troubles.cutOff());
            wanted.forEach(observers::lookLater);
        }
    }

    void calm() {
        troubles.cures(clock.nowMicros()).forEach(this::take);
        setWeather(new Cue.Weather(0, 0, 0));
    }

    private void join(ServerId server) {
        wanted.add(server);
        jvmOf[server.index()] = grouping.homeOf(server);
        markStarted(server);
        launch(server);
        observers.lookNow(server);
    }

    private void leave(ServerId server) {
        wanted.remove(server);
        recorder.incidents().afflict(List.of(server));
        stop(server);
        observers.lookNow(server);
    }

    private void crash(int jvm) {

        paused.remove(jvm);
        serversOn(jvm).forEach(this::stop);
        afflict(Set.of(jvm));
    }

    private void restart(int jvm) {

        if (!grouping.shared()) {
            serversOn(jvm).forEach(this::revive);
        }
    }

    private void resume(int jvm) {
        List<Runnable> waiting = requireNonNull(paused.remove(jvm));
        relieve(jvm);
        waiting.forEach(Runnable::run);
    }

    private void setWeather(Cue.Weather next) {
        weather = next;
        scenario.deployment().servers().forEach(server -> seats.accept(server, next));
    }

    private void afflict(Set<Integer> jvms) {
        for (int jvm : jvms) {
            recorder.incidents().afflict(serversOn(jvm));
            serversOn(jvm).forEach(observers::lookLater);
            if (grouping.shared() && !expulsions.containsKey(jvm)) {
                expulsions.put(jvm, clock.after(scenario.detection().reviveMicros(), () -> expel(jvm)));
            }
        }
    }

    /** A JVM whose trouble ends in time keeps its servers, unless they have died with it. */
    private void relieve(int jvm) {
        List<ServerId> alive = serversOn(jvm).stream()
                .filter(server -> running[server.index()])
                .toList();
        alive.forEach(observers::lookLater);
        if (troubles.isWell(jvm) && alive.equals(serversOn(jvm))) {
            Optional.ofNullable(expulsions.remove(jvm)).ifPresent(Agenda.Event::cancel);
            alive.forEach(server -> recorder.incidents().back(server, clock.nowMicros()));
        }
    }

    private void expel(int jvm) {
        expulsions.remove(jvm);
        paused.computeIfPresent(jvm, (unused, waiting) -> new ArrayList<>());
        // A script always leaves a majority well. The successor of this very JVM is none of the survivors.
        List<Integer> survivors = IntStream.range(0, grouping.jvms())
                .filter(other -> other != jvm && troubles.isWell(other))
                .boxed()
                .toList();
        List<ServerId> orphans = serversOn(jvm);
        orphans.forEach(this::stop);
        for (int i = 0; i < orphans.size(); i++) {
            jvmOf[orphans.get(i).index()] = survivors.get(i % survivors.size());
            revive(orphans.get(i));
        }
    }

    private void revive(ServerId server) {
        markStarted(server);
        launch(server);
        observers.lookLater(server);
    }

    private void markStarted(ServerId server) {
        running[server.index()] = true;
        incarnations[server.index()]++;
    }

    private void launch(ServerId server) {
        recorder.started(server);
        recorder.incidents().back(server, clock.nowMicros());
        seats.accept(server, new Cue.Start(incarnations[server.index()], observers.introduce(server)));
        if (!weather.equals(scenario.network().weather())) {
            seats.accept(server, weather);
        }
        observers.clientsLookNow(server);
    }

    private void stop(ServerId server) {
        if (running[server.index()]) {
            running[server.index()] = false;
            observers.dismiss(server);
            seats.accept(server, new Cue.Stop());
            recorder.stopped(clock.nowMicros(), server);
        }
    }

    private List<ServerId> serversOn(int jvm) {
        return wanted.stream().filter(server -> jvmOf[server.index()] == jvm).toList();
    }

    @Override
    public long seenBy(Optional<ServerId> observer, ServerId subject) {
        boolean silent = !running[subject.index()]
                || paused.containsKey(jvmOf[subject.index()])
                || (observer.isPresent() && isCut(subject, observer.get()));
        return silent ? 0 : incarnations[subject.index()];
    }

    @Override
    public void tell(Optional<ServerId> observer, ServerId subject, boolean up) {
        if (observer.isEmpty()) {
            clients.onHealth(subject, up);
            return;
        }
        if (!up) {
            recorder.incidents().detected(subject, clock.nowMicros());
        }
        whenAwake(observer.get(), () -> seats.accept(observer.get(), new Cue.Membership(subject, up)));
    }
}
