package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.VirtualTimeRuntime;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Carries out the commands that look at a script's servers, and draws the servers for the animation. */
final class ClusterInspector {
    private final ScriptedCluster cluster;
    private final ScriptExecutor executor;
    private final VirtualTimeRuntime runtime;
    private final Deployment deployment;
    private final Transcript transcript;

    ClusterInspector(ScriptedCluster cluster) {
        this.cluster = cluster;
        this.executor = cluster.executor();
        this.runtime = cluster.runtime();
        this.deployment = cluster.scenario().deployment();
        this.transcript = cluster.transcript();
    }

    void run(CommandWords command) {
        command.withWords(0, command.verb() == Verb.SHOW ? 1 : 0);
        switch (command.verb()) {
            case SHOW ->
                (command.words().isEmpty() ? deployment.servers() : List.of(command.server(0, deployment)))
                        .forEach(this::show);
            case MESSAGES -> listMessages();
            case LEVELS -> printLevels();
            case IDLE -> requireIdle();
            default -> requireAgreement();
        }
    }

    private void listMessages() {
        List<HeldMessage> inFlight = executor.messages().all();
        for (int i = 0; i < inFlight.size(); i++) {
            transcript.inFlight(i + 1, inFlight.get(i));
        }
    }

    private void printLevels() {
        SortedMap<String, Long> levels = new TreeMap<>();
        for (ServerId server : deployment.servers()) {
            executor.recordOf(server)
                    .levels()
                    .forEach((gauge, value) -> levels.put(deployment.nameOf(server) + " " + gauge, value));
        }
        transcript.print(levels.toString(), Map.of("levels", levels));
    }

    private void requireIdle() {
        if (!executor.messages().all().isEmpty()) {
            throw new CheckFailedException("the servers are not idle: a message is in flight, which 'messages' lists");
        }
        if (executor.hasTimers()) {
            throw new CheckFailedException("the servers are not idle: a timer is set, which 'show' lists");
        }
    }

    private void requireAgreement() {
        SortedMap<ServerId, Server> running = executor.runner()
                .stateMachines()
                .orElseThrow(() -> new BadInputException(
                        "audit looks into every server, which it can do only without --live or --attach"));
        List<String> disagreements = deployment.audit().disagreements(running);
        if (!disagreements.isEmpty()) {
            throw new CheckFailedException(disagreements.get(0));
        }
    }

    private void show(ServerId server) {
        ServerRecord known = executor.recordOf(server);
        String name = deployment.nameOf(server);
        String status = statusOf(server).isEmpty() ? "up" : statusOf(server);
        boolean sharesJvm = cluster.scenario().script().jvmAssignment().shared();
        String place = sharesJvm ? ", on " + JvmAssignment.name(runtime.jvms().jvmOf(server)) : "";
        Map<String, Object> parts = new TreeMap<>(Map.of("server", name, "status", status));
        parts.putAll(
                Map.of("incarnation", known.incarnation(), "holdings", known.holdings(), "levels", known.levels()));
        transcript.print(name + " is " + status + place + ", in incarnation " + known.incarnation(), parts);
        if (runtime.isRunning(server)) {
            List<String> levels = new StateLines()
                    .add("has", known.levels().entrySet(), Object::toString)
                    .toList();
            Stream.concat(linesOf(server, true).stream(), levels.stream())
                    .forEach(line -> transcript.print(name + " " + line, Map.of("server", name)));
        }
    }

    private String statusOf(ServerId server) {
        if (!runtime.isRunning(server)) {
            return runtime.isMember(server) ? "down" : "gone";
        }
        if (runtime.isPaused(server)) {
            return "paused";
        }
        return runtime.jvms().faultState().cutOff().contains(runtime.jvms().jvmOf(server)) ? "cut off" : "";
    }

    private List<String> linesOf(ServerId server, boolean withTimers) {
        ServerRecord known = executor.recordOf(server);
        List<ServerId> believedDown = deployment.servers().stream()
                .filter(other -> !other.equals(server) && !known.believesUp(other))
                .toList();
        List<String> lines = new ArrayList<>(new StateLines()
                .addHoldings("holds", known.holdings())
                .add("believes to be down:", believedDown, deployment::nameOf)
                .toList());
        lines.addAll(executor.describe(server, withTimers));
        return lines;
    }

    void drawAll() {
        deployment.servers().forEach(this::draw);
    }

    void draw(ServerId server) {
        transcript.activeClip().ifPresent(clip -> {
            List<String> lines = runtime.isRunning(server) ? linesOf(server, false) : List.of();
            clip.draw(
                    deployment.nameOf(server),
                    executor.recordOf(server).picture(statusOf(server), deployment.fill(), lines));
        });
    }
}
