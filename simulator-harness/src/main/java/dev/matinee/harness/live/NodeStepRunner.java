package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.StepRunner;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.BuildId;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Runs a script's state machines on nodes. The driver sends each input to the server's node, and waits for its effects.
 * So a message between two servers crosses the sockets by way of the driver, which keeps it for as long as the script
 * says.
 */
final class NodeStepRunner implements StepRunner {
    /**
     * A node that is alive answers a roll call in milliseconds, and somebody at a prompt is waiting for the verdict.
     */
    private static final Duration ROLL_CALL_TIMEOUT = Duration.ofSeconds(3);

    /** A step can be slow, as when a node reads the settings for the first time or a tree's root makes its plan. */
    private static final Duration STEP_TIMEOUT = Duration.ofMinutes(1);

    private static final int MAX_PLACES_NOTED = 20;

    private final ScriptNodes nodes;
    private final Deployment deployment;
    private final Function<List<Long>, ToNode.OpenScript> rollCall;
    private final String id;
    private final Consumer<String> notes;
    private final Map<ServerId, String> addresses = new HashMap<>();
    private boolean hasOpened;

    NodeStepRunner(ScriptNodes nodes, Scenario scenario, String id, boolean standing, Consumer<String> notes) {
        this.nodes = nodes;
        this.deployment = scenario.deployment();
        this.id = id;
        this.notes = notes;
        String settings = scenario.settings().render();
        String extensions = BuildId.ofExtensions(scenario.settings());
        this.rollCall = counts -> new ToNode.OpenScript(
                id, standing, settings, scenario.streams().seed(), extensions, List.copyOf(counts));
    }

    @Override
    public List<ServerId> findLost(List<Long> inputCounts) {
        if (hasOpened && !nodes.canBeKilled()) {
            return List.of();
        }
        Map<String, ToDriver> answers =
                nodes.ask(nodes.answering(), rollCall.apply(inputCounts), hasOpened ? ROLL_CALL_TIMEOUT : STEP_TIMEOUT);
        if (answers.isEmpty()) {
            throw new RunFailedException("no node of the cluster answers");
        }
        addresses.clear();
        answers.forEach((address, answer) -> {
            if (answer instanceof ToDriver.ScriptOpened opened) {
                opened.servers().forEach(server -> addresses.put(server, address));
            } else if (answer instanceof ToDriver.Refused refused) {
                throw new BadInputException(Endpoint.hostAndPort(address) + " " + refused.reason());
            }
        });
        hasOpened = true;
        return deployment.servers().stream()
                .filter(server -> !addresses.containsKey(server))
                .toList();
    }

    @Override
    public List<ServerEffect> step(NumberedInput input) {
        if (!hasOpened) {
            findLost(Collections.nCopies(deployment.serverNames().size(), 0L));
        }
        if (input.isFirstOnHost()) {
            place(input.server());
        }
        String address = requireNonNull(addresses.get(input.server()));
        ToDriver answer = nodes.ask(List.of(address), new ToNode.StepScript(id, input), STEP_TIMEOUT)
                .get(address);
        if (answer instanceof ToDriver.ScriptStepped stepped) {
            return stepped.effects();
        }
        throw new RunFailedException(
                answer instanceof ToDriver.Failed failed
                        ? failed.cause()
                        : "the JVM of " + deployment.nameOf(input.server())
                                + " has stopped answering in the middle of the command");
    }

    /** Puts a server on the first of the nodes that have the fewest. */
    private void place(ServerId server) {
        Map<String, Long> loads =
                addresses.values().stream().collect(Collectors.groupingBy(address -> address, Collectors.counting()));
        String address =
                Collections.min(nodes.answering(), Comparator.comparingLong(node -> loads.getOrDefault(node, 0L)));
        addresses.put(server, address);
        if (server.index() < MAX_PLACES_NOTED) {
            notes.accept(deployment.nameOf(server) + " runs on " + nodes.describe(address));
        }
    }
}
