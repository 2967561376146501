package dev.matinee.node.host;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ScriptInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.transport.RemoteCodec;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.MessageFormatter;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.runtime.StepAuditor;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The state machines of a script that are in this JVM, be that a node or the driver. They do nothing by themselves:
 * each takes one input at a time, and returns all that it did. The same class serves both places, so a script has the
 * same transcript in both.
 */
public final class SteppedServers {
    private final Deployment deployment;
    private final Network network;
    private final RandomStreams streams;
    private final MessageFormatter formatter;
    private final SortedMap<ServerId, SteppedServer> servers = new TreeMap<>();
    private @Nullable StepAuditor auditor;

    public SteppedServers(Deployment deployment, Network network, RandomStreams streams) {
        this.deployment = deployment;
        this.network = network;
        this.streams = streams;
        this.formatter = new MessageFormatter(deployment);
    }

    /** Has every step checked. That needs all the servers to be here, and none to have started. */
    public void auditSteps(Consumer<String> violations) {
        auditor = new StepAuditor(deployment, violations);
    }

    /**
     * Has a server handle one input, and returns the effects in order.
     *
     * @throws RunFailedException if the state machine throws
     */
    public List<ServerEffect> step(NumberedInput input) {
        if (input.isFirstOnHost()) {
            servers.put(input.server(), new SteppedServer(input.server()));
        }
        SteppedServer server = requireNonNull(servers.get(input.server()));
        server.inputCount = input.number();
        try {
            return List.copyOf(server.effectsOf(input.nowMicros(), () -> server.take(input.input())));
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError e) {
            throw new RunFailedException(deployment.nameOf(input.server()) + " failed: " + e, e);
        }
    }

    /** Drops each server that has not had exactly the expected number of inputs, and returns those that remain. */
    List<ServerId> retain(List<Long> inputCounts) {
        servers.entrySet()
                .removeIf(server -> server.getValue().inputCount
                        != inputCounts.get(server.getKey().index()));
        return List.copyOf(servers.keySet());
    }

    Deployment deployment() {
        return deployment;
    }

    /** Returns the state machines that are running. */
    public SortedMap<ServerId, Server> stateMachines() {
        SortedMap<ServerId, Server> running = new TreeMap<>();
        servers.forEach((id, server) -> server.hosted.stateMachine().ifPresent(machine -> running.put(id, machine)));
        return running;
    }

    private final class SteppedServer extends EffectCollector {
        private final HostedServer hosted;
        private long inputCount;

        SteppedServer(ServerId id) {
            super(id);
            this.hosted = new HostedServer(deployment, id, network, streams, this);
            Optional.ofNullable(auditor).ifPresent(hosted::auditWith);
        }

        void take(ScriptInput input) {
            if (input instanceof ScriptInput.Begin begin) {
                setIncarnation(begin.start().incarnation());
                hosted.start(begin.start(), begin.inherited());
            } else if (input instanceof ScriptInput.Handle handle) {
                hosted.handle(handle.event());
            } else if (input instanceof ScriptInput.Receive receive) {
                hosted.receive(receive.from(), receive.message());
            } else if (input instanceof ScriptInput.Fire fire) {
                takeTimer(fire.timer()).ifPresent(this::fire);
            } else if (input instanceof ScriptInput.Save save) {
                add(new ServerEffect.StateSaved(throughCodec(save.forMove() ? hosted.handOver() : hosted.saveStore())));
            } else if (input instanceof ScriptInput.Show show) {
                describe(show.withTimers());
            }
        }

        private List<StatePage> throughCodec(List<StatePage> pages) {
            MessageCodec codec = RemoteCodec.get();
            return List.copyOf(pages.stream()
                    .map(page -> (StatePage) codec.decode(codec.encode(page)))
                    .toList());
        }

        private void fire(Timer timer) {
            add(new ServerEffect.Described(List.of(formatter.format(timer))));
            hosted.fire(timer);
        }

        private void describe(boolean withTimers) {
            List<String> lines =
                    new ArrayList<>(hosted.stateMachine().map(Server::describe).orElse(List.of()));
            if (withTimers) {
                lines.addAll(new StateLines()
                        .add("waits for", timers(), formatter::format)
                        .toList());
            }
            add(new ServerEffect.Described(List.copyOf(lines)));
        }

        /**
         * The message goes through the codec even within one JVM, so that a script finds a type that cannot be sent.
         */
        @Override
        public void transmit(ServerId to, Message message, Delivery delivery) {
            byte[] encoded = RemoteCodec.get().encode(message);
            Message decoded = (Message) RemoteCodec.get().decode(encoded);
            add(new ServerEffect.MessageHeld(to, decoded, encoded.length, delivery.copies(), delivery.delayMicros()));
        }
    }
}
