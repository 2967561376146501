package dev.matinee.harness.script;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.ServerExecutor;
import dev.matinee.harness.metrics.LimitChecker;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ScriptInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Executes the state machines of a script through a {@link StepRunner}, and acts on their effects. Timers go on the
 * engine's clock, as in any run, but messages wait in the {@link MessageQueue}.
 */
final class ScriptExecutor implements ServerExecutor {
    private final Deployment deployment;
    private final EventQueue clock;
    private final SimulatedJvms jvms;
    private final ClusterRuntime.Clients clients;
    private final Transcript transcript;
    private final MessageQueue messages;
    private final ScriptTimers timers;
    private final List<ServerRecord> records;
    private final List<String> violations = new ArrayList<>();
    private StepRunner runner;
    private Consumer<ServerId> stepListener = server -> {};

    /** False while a command starts or stops a server itself, and so needs no line to say that. */
    private boolean reportsChanges = true;

    ScriptExecutor(Deployment deployment, SimulatedNetwork network, ClusterRuntime.Clients clients, StepRunner runner) {
        this.deployment = deployment;
        this.clock = network.clock();
        this.jvms = network.jvms();
        this.clients = clients;
        this.runner = runner;
        this.transcript = new Transcript(deployment, clock::nowMicros);
        this.messages = new MessageQueue(transcript);
        this.timers = new ScriptTimers(clock, jvms, (server, timer) -> step(server, new ScriptInput.Fire(timer)));
        this.records =
                deployment.servers().stream().map(server -> new ServerRecord()).toList();
    }

    Transcript transcript() {
        return transcript;
    }

    MessageQueue messages() {
        return messages;
    }

    StepRunner runner() {
        return runner;
    }

    /** Goes on with another runner, whose servers must have had the same inputs. */
    void switchTo(StepRunner other) {
        runner = other;
    }

    void afterEachStep(Consumer<ServerId> listener) {
        stepListener = listener;
    }

    ServerRecord recordOf(ServerId server) {
        return records.get(server.index());
    }

    List<Long> inputCounts() {
        return records.stream().map(known -> known.inputCount).toList();
    }

    boolean hasTimers() {
        return !timers.isEmpty();
    }

    List<String> takeViolations() {
        List<String> found = Stream.concat(violations.stream(), runner.takeViolations().stream())
                .toList();
        violations.clear();
        return found;
    }

    /** Runs a command's own work, without a line for each server that it starts, stops or tells of another. */
    void withoutReportingChanges(Runnable work) {
        reportsChanges = false;
        try {
            work.run();
        } finally {
            reportsChanges = true;
        }
    }

    private void reportChange(ServerId server, String predicate) {
        if (reportsChanges) {
            transcript.changed(server, predicate);
        }
    }

    @Override
    public void handle(ServerId server, ServerEvent event) {
        if (event instanceof ServerEvent.Stop) {
            reportChange(server, "stops");
            recordOf(server).onStop();
            timers.cancelAllOf(server);
        } else if (event instanceof ServerEvent.Membership change) {
            reportChange(
                    server,
                    "hears that " + deployment.nameOf(change.server()) + " is " + (change.up() ? "up" : "down"));
            recordOf(server).onMembership(change);
        }
        step(server, new ScriptInput.Handle(event));
    }

    @Override
    public void start(ServerId server, ServerEvent.Start start, List<StatePage> inherited) {
        reportChange(server, inherited.isEmpty() ? "starts empty" : "starts with its saved state");
        recordOf(server).onStart(start);
        step(
                server,
                new ScriptInput.Begin(
                        new ServerEvent.Start(start.incarnation(), List.copyOf(start.others())),
                        List.copyOf(inherited)));
    }

    @Override
    public List<StatePage> saveStore(ServerId server) {
        return pagesIn(step(server, new ScriptInput.Save(false)));
    }

    @Override
    public List<StatePage> handOver(ServerId server) {
        reportChange(server, "hands over");
        return pagesIn(step(server, new ScriptInput.Save(true)));
    }

    private static List<StatePage> pagesIn(List<ServerEffect> effects) {
        return ((ServerEffect.StateSaved) effects.get(effects.size() - 1)).pages();
    }

    /** Gives a message to its receiver, at once or when that is no longer paused or moving. */
    void deliver(HeldMessage held) {
        transcript.delivered(held);
        jvms.runWhenNotPaused(held.to(), () -> step(held.to(), new ScriptInput.Receive(held.from(), held.message())));
    }

    /** Returns the server's own description of its state. */
    List<String> describe(ServerId server, boolean withTimers) {
        ServerRecord known = recordOf(server);
        if (!known.hasHost) {
            return List.of();
        }
        NumberedInput show =
                new NumberedInput(server, known.inputCount, false, clock.nowMicros(), new ScriptInput.Show(withTimers));
        return ((ServerEffect.Described) runner.step(show).get(0)).lines();
    }

    private List<ServerEffect> step(ServerId server, ScriptInput input) {
        ServerRecord known = recordOf(server);
        NumberedInput numbered =
                new NumberedInput(server, ++known.inputCount, !known.hasHost, clock.nowMicros(), input);
        known.hasHost = true;
        List<ServerEffect> effects = runner.step(numbered);
        // A client that is redirected goes on at once, which may be a step of this same server. So its state comes
        // first.
        effects.forEach(effect -> updateRecord(server, effect));
        if (input instanceof ScriptInput.Fire && effects.get(0) instanceof ServerEffect.Described timer) {
            transcript.woke(server, timer.lines().get(0));
        }
        stepListener.accept(server);
        effects.forEach(effect -> passOn(server, effect));
        return effects;
    }

    private void updateRecord(ServerId server, ServerEffect effect) {
        ServerRecord known = recordOf(server);
        if (effect instanceof ServerEffect.TimeoutSet timeout) {
            timers.set(timeout.eventId(), clock.nowMicros() + timeout.afterMicros());
        } else if (effect instanceof ServerEffect.AlarmSet alarm) {
            timers.set(alarm.eventId(), alarm.atMicros());
        } else if (effect instanceof ServerEffect.TimerCancelled cancelled) {
            timers.cancel(cancelled.eventId());
        } else if (effect instanceof ServerEffect.HoldingChanged change) {
            known.onHolding(change);
        } else if (effect instanceof ServerEffect.GaugeSet change) {
            known.onGauge(change);
            LimitChecker.violationOf(deployment.nameOf(server), change.gauge(), change.value(), change.limit())
                    .ifPresent(violations::add);
        }
    }

    private void passOn(ServerId server, ServerEffect effect) {
        if (effect instanceof ServerEffect.MessageHeld sent) {
            messages.add(server, sent, jvms.isCut(server, sent.to()), clock.nowMicros());
        } else if (effect instanceof ServerEffect.Replied replied) {
            transcript.replied(server, replied.reply());
            clients.onReply(server, replied.reply());
        } else if (effect instanceof ServerEffect.TransferOrdered ordered) {
            transcript.ordered(server, ordered.order());
            clients.transfers().onOrder(server, ordered.order());
        } else if (effect instanceof ServerEffect.Counted counted) {
            transcript.counted(server, counted.counter(), counted.amount());
        }
    }
}
