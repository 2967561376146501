package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.engine.VirtualTimeRuntime;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.metrics.MeasurementWindow;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import java.util.List;
import java.util.Optional;

/**
 * The engine of virtual time, set up so that nothing happens unless a script says so. Time passes only on command, and
 * messages and transfers wait until a command decides their fate.
 */
final class ScriptedCluster {
    /** Servers that deliver more than this without any time passing will never stop. */
    private static final int MAX_DELIVERIES_AT_ONCE = 1_000_000;

    /** A protocol with a periodic timer takes a step for each period, so an absurd wait would never end. */
    private static final long MAX_MICROS = 3_650 * Micros.DAY;

    private final Scenario scenario;
    private final ScriptedTransfers transfers;
    private final ScriptedClients clients;
    private final RunRecorder recorder;
    private final VirtualTimeRuntime runtime;
    private final ScriptExecutor executor;

    ScriptedCluster(Scenario given, StepRunner runner) {
        this.scenario = given.withOnly(given.script().openEnded());
        this.transfers = new ScriptedTransfers(scenario.deployment(), this::reportTransfer);
        this.clients = new ScriptedClients(scenario.deployment(), this::sendFromClient, transfers);
        // A script has no metrics, but the engine reports each start and stop to a recorder.
        this.recorder = new RunRecorder(scenario, new MeasurementWindow(0, 1), List.of(), List.of());
        this.runtime = new VirtualTimeRuntime(
                scenario,
                scenario.network(),
                recorder,
                clients,
                network -> new ScriptExecutor(scenario.deployment(), network, clients, runner));
        this.executor = (ScriptExecutor) runtime.executor();
    }

    void start() {
        executor.withoutReportingChanges(runtime::start);
    }

    Scenario scenario() {
        return scenario;
    }

    VirtualTimeRuntime runtime() {
        return runtime;
    }

    ScriptExecutor executor() {
        return executor;
    }

    Transcript transcript() {
        return executor.transcript();
    }

    ScriptedClients clients() {
        return clients;
    }

    ScriptedTransfers transfers() {
        return transfers;
    }

    long nowMicros() {
        return runtime.mediaClock().nowMicros();
    }

    /** Returns a length of time that a command wants to let pass, unless that would take the clock too far. */
    long requireReachable(long micros) {
        if (micros > MAX_MICROS - nowMicros()) {
            throw new BadInputException("a script cannot go on for more than " + MAX_MICROS / Micros.DAY + " days");
        }
        return micros;
    }

    void take(FaultScript.Line line) {
        recorder.faultCosts().beginStep(line, nowMicros());
        runtime.applyFault(line.step());
    }

    private void reportTransfer(ServerId server, TransferEvent event) {
        runtime.report(server, event);
    }

    private void sendFromClient(ServerId server, ClientMessage message) {
        transcript().fromClient(server, message, !runtime.isRunning(server));
        runtime.jvms().runWhenNotPaused(server, () -> executor.handle(server, new ServerEvent.FromClient(message)));
    }

    /** Delivers the messages that are due, and those that they cause, until none is left. */
    void deliverAll() {
        for (int delivered = 0; delivered < MAX_DELIVERIES_AT_ONCE; delivered++) {
            Optional<HeldMessage> due = executor.messages().removeDue(nowMicros());
            if (due.isEmpty()) {
                return;
            }
            executor.deliver(due.get());
        }
        throw new CheckFailedException("messages go round without end");
    }

    /** Lets time pass as on a network with no latency, on which transfers take no time either. */
    void runFreelyUntil(long untilMicros) {
        finishWork();
        while (nowMicros() < untilMicros) {
            long nextMicros = Math.min(
                    runtime.mediaClock().nextMicros(), executor.messages().nextDueMicros());
            runtime.runUntil(Math.min(untilMicros, nextMicros));
            finishWork();
        }
    }

    private void finishWork() {
        do {
            deliverAll();
        } while (transfers.finishNext());
    }

    /** Starts anew, with no state, the servers whose JVM has been lost, and tells the others at once. */
    void replaceLost(List<ServerId> lost) {
        List<ServerId> running = lost.stream().filter(runtime::isRunning).toList();
        lost.forEach(server -> executor.recordOf(server).hasHost = false);
        running.forEach(server -> transcript().changed(server, "was lost with its JVM"));
        executor.withoutReportingChanges(() -> running.forEach(runtime::stopUnnoticed));
        running.forEach(server -> runtime.startEmpty(server, true));
    }
}
