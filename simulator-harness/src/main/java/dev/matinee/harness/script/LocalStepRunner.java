package dev.matinee.harness.script;

import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.host.SteppedServers;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;

/** Runs a script's state machines in this JVM, where their invariants can be checked after every step. */
final class LocalStepRunner implements StepRunner {
    private final SteppedServers servers;
    private final Set<String> violations = new LinkedHashSet<>();

    LocalStepRunner(Scenario scenario) {
        this.servers = new SteppedServers(scenario.deployment(), scenario.network(), scenario.streams());
        servers.auditSteps(violations::add);
    }

    @Override
    public List<ServerEffect> step(NumberedInput input) {
        return servers.step(input);
    }

    @Override
    public Optional<SortedMap<ServerId, Server>> stateMachines() {
        return Optional.of(servers.stateMachines());
    }

    @Override
    public List<String> takeViolations() {
        List<String> found = List.copyOf(violations);
        violations.clear();
        return found;
    }
}
