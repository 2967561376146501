package dev.matinee.harness.engine;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.FaultWindow;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.harness.placement.ManagedCluster;
import dev.matinee.harness.placement.MoveCoordinator;
import dev.matinee.harness.placement.MovePlanner;
import dev.matinee.harness.placement.SavedStores;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Applies the steps of a script to the JVMs of a run in virtual time, and decides what becomes of their servers.
 *
 * <p>If servers share JVMs, the class imitates a live cluster. A JVM that stays crashed, paused or on the minority side
 * of a partition for the revival time is expelled. Its servers restart with empty state on the healthy JVMs, and when
 * its fault ends it comes back with no servers. A {@link MoveCoordinator} carries out drains and balancing. If each
 * server has its own JVM, nothing is expelled, and a crashed server stays down until the script restarts it.
 */
final class VirtualCluster implements ManagedCluster {
    private final Scenario scenario;
    private final JvmAssignment jvmAssignment;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private final SimulatedJvms jvms;
    private final FaultState faultState;
    private final VirtualServers servers;
    private final MoveCoordinator coordinator;
    private final VirtualHandovers handovers;
    private final SavedStores savedStores = new SavedStores();

    /** By faulty JVM, the scheduled event that will expel it. */
    private final Map<Integer, EventQueue.Event> expulsions = new HashMap<>();

    /** By JVM that is starting, the scheduled event at which it will be ready. */
    private final Map<Integer, EventQueue.Event> startUps = new HashMap<>();

    /** The JVMs whose drain has ended, and that have not been restarted. */
    private final Set<Integer> ended = new HashSet<>();

    VirtualCluster(
            Scenario scenario, EventQueue clock, SimulatedJvms jvms, VirtualServers servers, RunRecorder recorder) {
        this.scenario = scenario;
        this.jvmAssignment = scenario.script().jvmAssignment();
        this.clock = clock;
        this.recorder = recorder;
        this.jvms = jvms;
        this.faultState = jvms.faultState();
        this.servers = servers;
        this.coordinator = new MoveCoordinator(this, jvmAssignment, clock, recorder);
        this.handovers = new VirtualHandovers(scenario, clock, jvms, coordinator);
    }

    void start() {
        servers.startInitialServers();
    }

    void applyFault(ScriptStep step) {
        Set<Integer> wereCutOff = faultState.cutOff();
        FaultWindow costs = recorder.faultCosts().currentStep();
        faultState.apply(step);
        jvms.routes().setCutLinks(faultState.cutLinks());
        if (step instanceof ScriptStep.Join join) {
            servers.join(join.server(), jvmAssignment.homeOf(join.server()));
        } else if (step instanceof ScriptStep.Leave leave) {
            costs.markFaulty(List.of(leave.server()));
            handovers.abandon(leave.server());
            servers.leave(leave.server());
        } else if (step instanceof ScriptStep.Crash crash) {
            crash(crash.jvm());
        } else if (step instanceof ScriptStep.Restart restart) {
            restart(restart.jvm(), restart.warm());
        } else if (step instanceof ScriptStep.Drain drain) {
            drain(drain.jvm(), costs);
        } else if (step instanceof ScriptStep.Balance) {
            coordinator.balance(costs, () -> {});
        } else if (step instanceof ScriptStep.Pause pause) {
            jvms.pause(pause.jvm());
            markFaulty(Set.of(pause.jvm()));
        } else if (step instanceof ScriptStep.Resume resume) {
            resume(resume.jvm());
        } else if (step instanceof ScriptStep.SetLinkFaults change) {
            servers.setLinkFaults(change.linkFaults());
        } else {
            onConnectivityChanged(step, wereCutOff);
        }
        coordinator.advance();
    }

    /** Handles a partition, a cut link or a heal. A new partition, or a heal of all, ends the one that was in force. */
    private void onConnectivityChanged(ScriptStep step, Set<Integer> wereCutOff) {
        if (!(step instanceof ScriptStep.SetLinkCut)) {
            wereCutOff.forEach(this::markRecovered);
            markFaulty(faultState.cutOff());
        }
        servers.probeLater(servers.members());
    }

    /** Ends all crashes, pauses and partitions, and makes the links faultless, even if the scenario has loss. */
    void healAll() {
        faultState.recoverySteps(clock.nowMicros()).forEach(this::applyFault);
        servers.setLinkFaults(new ServerEvent.LinkFaults(0, 0, 0));
    }

    private void crash(int jvm) {
        jvms.endPause(jvm);
        cancel(startUps, jvm);
        coordinator.cancelDrains(jvm);
        stopProcess(jvm);
        markFaulty(Set.of(jvm));
    }

    private void stopProcess(int jvm) {
        if (scenario.script().restartsWarm(jvm, clock.nowMicros())) {
            serversOn(jvm).stream()
                    .filter(servers::isRunning)
                    .forEach(server -> savedStores.put(jvm, server, servers.saveStore(server)));
        }
        serversOn(jvm).forEach(this::stop);
    }

    /** A server that is a process of its own cannot move, so it finishes its transfers and stops. */
    private void drain(int jvm, FaultWindow costs) {
        if (jvmAssignment.shared()) {
            coordinator.drain(jvm, costs);
            return;
        }
        cancel(startUps, jvm);
        costs.markFaulty(serversOn(jvm));
        serversOn(jvm).stream()
                .filter(servers::isRunning)
                .forEach(server -> servers.drain(server, () -> {
                    stopProcess(jvm);
                    servers.probeLater(List.of(server));
                }));
    }

    void stop(ServerId server) {
        handovers.abandon(server);
        servers.stop(server);
    }

    /**
     * An unshared JVM restarts with its server at once or, if that stands for a real proxy, after its start time. A
     * shared one takes time to start, and then gets servers only if the restart is warm. After a cold restart, its
     * expulsion revives them elsewhere.
     */
    private void restart(int jvm, boolean warm) {
        if (!jvmAssignment.shared() && scenario.modelsServe()) {
            restartAsRealProxy(jvm, warm);
            return;
        }
        if (!warm) {
            savedStores.clear(jvm);
        }
        if (!jvmAssignment.shared()) {
            startStrandedAndSavedServers(jvm);
        } else if (!coordinator.restartAfterDrain(jvm)) {
            if (warm && !faultState.hasFault(jvm)) {
                cancel(expulsions, jvm);
            }
            startJvm(jvm, warm);
        }
    }

    private void restartAsRealProxy(int jvm, boolean warm) {
        // The old process may still be draining.
        stopProcess(jvm);
        servers.probeLater(serversOn(jvm));
        if (!warm) {
            savedStores.clear(jvm);
        }
        Runnable becomeReady = () -> {
            startUps.remove(jvm);
            startStrandedAndSavedServers(jvm);
        };
        long startMicros = scenario.detection().moves().jvmStartMicros();
        startUps.put(jvm, clock.after(startMicros, () -> jvms.runOnJvm(jvm, becomeReady)));
    }

    @Override
    public void startJvm(int jvm) {
        startJvm(jvm, false);
    }

    private void startJvm(int jvm, boolean warm) {
        ended.remove(jvm);
        // Only drains, balancing and warm restarts wait for a JVM to start. A script without them gets no such event,
        // because a run does not end while one is pending.
        if (scenario.script().hasPlannedChanges()) {
            startUps.put(jvm, clock.after(scenario.detection().moves().jvmStartMicros(), () -> onReady(jvm, warm)));
        }
    }

    /** A JVM that has a new fault by now is due to be expelled, and its servers are then revived elsewhere. */
    private void onReady(int jvm, boolean warm) {
        startUps.remove(jvm);
        if (warm && !faultState.hasFault(jvm)) {
            cancel(expulsions, jvm);
            startStrandedAndSavedServers(jvm);
        }
        coordinator.advance();
    }

    private void startStrandedAndSavedServers(int jvm) {
        List<ServerId> stranded = serversOn(jvm).stream()
                .filter(server -> !servers.isRunning(server))
                .toList();
        savedStores.takeForRestart(jvm, servers.members(), stranded).forEach((server, store) -> {
            if (servers.isRunning(server)) {
                stop(server);
                servers.startAnnounced(server, jvm, store);
            } else {
                servers.revive(server, jvm, store);
            }
        });
    }

    private void resume(int jvm) {
        List<Runnable> waiting = jvms.endPause(jvm);
        markRecovered(jvm);
        waiting.forEach(Runnable::run);
    }

    /** Records the fault of these JVMs, starts its detection, and schedules the expulsion of each shared JVM. */
    private void markFaulty(Set<Integer> faulty) {
        for (int jvm : faulty) {
            recorder.faultCosts().currentStep().markFaulty(serversOn(jvm));
            servers.probeLater(serversOn(jvm));
            if (jvmAssignment.shared() && !expulsions.containsKey(jvm)) {
                expulsions.put(jvm, clock.after(scenario.detection().reviveMicros(), () -> expel(jvm)));
            }
        }
    }

    /**
     * Handles the end of a pause or a partition. The JVM's expulsion is cancelled if the JVM has no other fault and all
     * its servers are still running.
     */
    private void markRecovered(int jvm) {
        List<ServerId> alive =
                serversOn(jvm).stream().filter(servers::isRunning).toList();
        servers.probeLater(alive);
        if (!faultState.hasFault(jvm) && alive.equals(serversOn(jvm))) {
            cancel(expulsions, jvm);
            alive.forEach(server -> recorder.faultCosts().markRecovered(server, clock.nowMicros()));
        }
    }

    /** Restarts the servers of a faulty JVM on the healthy JVMs, in round-robin order. */
    private void expel(int jvm) {
        expulsions.remove(jvm);
        jvms.dropWaitingInputs(jvm);
        // This JVM is left out even if it has been restarted by now, unless all the others have been drained.
        List<Integer> others = jvmsWhere(other -> other != jvm && faultState.isHealthy(other));
        List<Integer> survivors = others.isEmpty() ? List.of(jvm) : others;
        List<ServerId> displaced = serversOn(jvm);
        displaced.forEach(this::stop);
        for (int i = 0; i < displaced.size(); i++) {
            servers.revive(displaced.get(i), MovePlanner.revivalTarget(i, survivors), List.of());
        }
        coordinator.advance();
    }

    private static void cancel(Map<Integer, EventQueue.Event> eventsByJvm, int jvm) {
        Optional.ofNullable(eventsByJvm.remove(jvm)).ifPresent(EventQueue.Event::cancel);
    }

    private List<Integer> jvmsWhere(IntPredicate condition) {
        return IntStream.range(0, jvmAssignment.jvms())
                .filter(condition)
                .boxed()
                .toList();
    }

    @Override
    public boolean isSettled() {
        return expulsions.isEmpty() && startUps.isEmpty();
    }

    @Override
    public List<Integer> usableJvms() {
        return jvmsWhere(jvm -> !faultState.hasFault(jvm)
                && !ended.contains(jvm)
                && !startUps.containsKey(jvm)
                && !expulsions.containsKey(jvm));
    }

    @Override
    public List<ServerId> serversOn(int jvm) {
        return servers.membersOn(jvm);
    }

    @Override
    public void requestHandover(ServerId server) {
        handovers.send(server, servers.handOver(server).iterator());
    }

    @Override
    public void startSuccessor(ServerId server, int jvm, List<StatePage> pages) {
        servers.startSuccessor(server, jvm, pages);
        coordinator.onStarted(server);
    }

    @Override
    public void endJvm(int jvm) {
        ended.add(jvm);
    }
}
