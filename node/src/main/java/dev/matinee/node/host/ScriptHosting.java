package dev.matinee.node.host;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ScriptInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.BuildId;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Hosts the servers of scripts on one node: those of the standing script, which stay until they are cleared, and those
 * of one that ends with its driver. They need no driver to be alive, and a run on the same node does not disturb them.
 */
final class ScriptHosting {
    private record HostedScript(String id, SteppedServers servers, NodeStats stats) {}

    /** By whether the script is the standing one. */
    private final Map<Boolean, HostedScript> scripts = new HashMap<>();

    private final NodeStats nodeStats;

    ScriptHosting(NodeStats nodeStats) {
        this.nodeStats = nodeStats;
    }

    /** Handles a driver's message, and returns the reply if it has one. */
    Optional<ToDriver> handle(ToNode.OfScript message) {
        if (message instanceof ToNode.CloseScript close) {
            close(close);
            return Optional.empty();
        }
        return Optional.of(message instanceof ToNode.OpenScript open ? open(open) : step((ToNode.StepScript) message));
    }

    private ToDriver open(ToNode.OpenScript open) {
        try {
            Settings settings = Settings.parse(open.settings());
            if (!BuildId.ofExtensions(settings).equals(open.extensions())) {
                return new ToDriver.Refused(BuildId.OTHER_EXTENSIONS);
            }
            HostedScript script = find(open.id()).orElseGet(() -> create(open, settings));
            List<ServerId> kept = script.servers().retain(open.inputCounts());
            Deployment deployment = script.servers().deployment();
            deployment.servers().stream()
                    .filter(server -> !kept.contains(server))
                    .forEach(server -> script.stats().setRunning(deployment.nameOf(server), false));
            return new ToDriver.ScriptOpened(kept);
        } catch (RuntimeException e) {
            return new ToDriver.Refused("could not read the settings: " + e.getMessage());
        }
    }

    private Optional<HostedScript> find(String id) {
        return scripts.values().stream()
                .filter(script -> script.id().equals(id))
                .findFirst();
    }

    private HostedScript create(ToNode.OpenScript open, Settings settings) {
        RandomStreams streams = new RandomStreams(open.seed());
        SteppedServers servers = new SteppedServers(
                ProtocolRegistry.read(settings).deploy(settings, streams), Network.read(settings), streams);
        HostedScript script = new HostedScript(open.id(), servers, new NodeStats());
        scripts.put(open.standing(), script);
        if (open.standing()) {
            nodeStats.showWhileIdle(script.stats());
        }
        return script;
    }

    private ToDriver step(ToNode.StepScript step) {
        HostedScript script = find(step.id()).orElse(null);
        if (script == null) {
            return new ToDriver.Failed("another script has taken the place of this one");
        }
        try {
            List<ServerEffect> effects = script.servers().step(step.input());
            record(script, step.input(), effects);
            return new ToDriver.ScriptStepped(effects);
        } catch (RuntimeException e) {
            return new ToDriver.Failed(String.valueOf(e.getMessage()));
        }
    }

    private static void record(HostedScript script, NumberedInput step, List<ServerEffect> effects) {
        Deployment deployment = script.servers().deployment();
        String name = deployment.nameOf(step.server());
        if (step.input() instanceof ScriptInput.Begin) {
            script.stats().setRunning(name, true);
        } else if (step.input().equals(new ScriptInput.Handle(new ServerEvent.Stop()))) {
            script.stats().setRunning(name, false);
        }
        script.stats().recordStep(name, effects, deployment.fill());
    }

    private void close(ToNode.CloseScript close) {
        Optional.ofNullable(scripts.remove(close.standing()))
                .ifPresent(script -> script.stats().clearLocalLoads());
    }
}
