package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.VirtualTimeRuntime;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Carries out the commands that start and end faults. Most are steps of a scenario's script. Each of those is read and
 * checked together with the steps before it, so it has the meaning and the limits that it has in a scenario.
 */
final class FaultCommands {
    private final ScriptedCluster cluster;
    private final VirtualTimeRuntime runtime;
    private final Deployment deployment;

    /** The steps so far, as a scenario would list them. */
    private final List<Map<String, Object>> written = new ArrayList<>();

    /** How many steps those stand for. A warm restart can be two. */
    private int stepsTaken;

    FaultCommands(ScriptedCluster cluster) {
        this.cluster = cluster;
        this.runtime = cluster.runtime();
        this.deployment = cluster.scenario().deployment();
    }

    void takeStep(CommandWords command) {
        if (command.verb() == Verb.RESTART && isUnnoticedRestart(command)) {
            restartUnnoticed(command.server(0, deployment));
            return;
        }
        if (command.verb() == Verb.RESTART && isUnnoticedRestart(command.without("warm"))) {
            ServerId server = command.without("warm").server(0, deployment);
            require(
                    runtime.isRunning(server) || !runtime.isMember(server),
                    server,
                    "was stopped, which keeps no store. Use crash before a warm restart.");
        }
        Map<String, Object> step = stepOf(command);

        List<FaultScript.Line> lines = readWith(step).lines();
        written.add(step);
        List<FaultScript.Line> due = lines.subList(stepsTaken, lines.size());
        stepsTaken = lines.size();
        due.forEach(cluster::take);
    }

    private Map<String, Object> stepOf(CommandWords command) {
        Map<String, Object> step = new HashMap<>(Map.of("at", cluster.nowMicros() + "us"));
        CommandWords plain = command;
        for (String flag : List.of("warm", "one-way")) {
            if (command.words().contains(flag) && command.verb().flags().contains(flag)) {
                step.put(flag, true);
                plain = plain.without(flag);
            }
        }
        step.put(command.verb().word(), operandOf(plain));
        return step;
    }

    private static Object operandOf(CommandWords command) {
        return switch (command.verb()) {
            case PARTITION -> sidesOf(command.withWords(1, Integer.MAX_VALUE).words());
            case CUT -> command.withWords(2, 2).words();
            case HEAL ->
                command.without("all").words().isEmpty()
                        ? "all"
                        : command.withWords(2, 2).words();
            case BALANCE -> command.withWords(0, 1).words().stream().findFirst().orElse("all");
            default -> command.withWords(1, 1).words().get(0);
        };
    }

    private static List<List<String>> sidesOf(List<String> words) {
        List<List<String>> sides = new ArrayList<>(List.of(new ArrayList<>()));
        for (String word : words) {
            if (word.equals("|")) {
                sides.add(new ArrayList<>());
            } else {
                sides.get(sides.size() - 1).add(word);
            }
        }
        return sides;
    }

    private FaultScript readWith(Map<String, Object> step) {
        List<Map<String, Object>> steps =
                Stream.concat(written.stream(), Stream.of(step)).toList();
        FaultScript script;
        try {
            script = FaultScript.read(cluster.scenario().settings().with("script", steps), deployment);
        } catch (BadInputException e) {
            // The message names a scenario's key, and an option that places a script's servers but does not group them.
            throw new BadInputException(
                    String.valueOf(e.getMessage())
                            .replaceFirst("^.*?: script\\.?", "")
                            .replace(" or --jvms", " in the settings")
                            .replace("warm = true", "a warm restart"),
                    e);
        }
        if (script.initialServers().size() < deployment.serverNames().size()) {
            throw new BadInputException(
                    "join: " + step.get("join") + " is there from the start. It can join after it has left.");
        }
        return script;
    }

    private boolean isUnnoticedRestart(CommandWords command) {
        if (command.words().size() != 1
                || !deployment.serverNames().contains(command.words().get(0))) {
            return false;
        }
        int jvm = cluster.scenario().script().jvmAssignment().homeOf(command.server(0, deployment));
        FaultState faults = runtime.jvms().faultState();
        return !faults.isCrashed(jvm) && !faults.isDrained(jvm);
    }

    private void restartUnnoticed(ServerId server) {
        require(runtime.isMember(server), server, "has left. It can join again.");
        require(!runtime.isPaused(server), server, "is paused");
        require(
                !runtime.jvms().faultState().isCrashed(runtime.jvms().jvmOf(server)),
                server,
                "is on a JVM that has crashed");
        cluster.executor().withoutReportingChanges(() -> {
            runtime.stopUnnoticed(server);
            runtime.startEmpty(server, false);
        });
    }

    void stop(CommandWords command) {
        ServerId server = command.withWords(1, 1).server(0, deployment);
        require(runtime.isRunning(server), server, "is not running");
        cluster.executor().withoutReportingChanges(() -> runtime.stopUnnoticed(server));
    }

    void tell(CommandWords command) {
        ServerId server = command.withWords(3, 3).server(0, deployment);
        ServerId other = command.server(1, deployment);
        if (!command.words().get(2).matches("up|down")) {
            throw command.misuse("the last word must be up or down");
        }
        require(runtime.isRunning(server), server, "is not running");
        require(!server.equals(other), server, "cannot be told about itself");
        ServerEvent event =
                new ServerEvent.Membership(other, command.words().get(2).equals("up"));
        cluster.executor()
                .withoutReportingChanges(() -> runtime.jvms()
                        .runWhenNotPaused(server, () -> cluster.executor().handle(server, event)));
    }

    private void require(boolean possible, ServerId server, String problem) {
        if (!possible) {
            throw new BadInputException(deployment.nameOf(server) + " " + problem);
        }
    }
}
