package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Watches all the {@link HostedServer}s of one run, and has the protocol's invariants checked after each of their
 * steps. Those are the ones of {@link Audit#invariants} and, if the protocol has one, of its {@link StepAudit}.
 */
public final class StepAuditor {
    private final Deployment deployment;
    private final Audit audit;
    private final StepAudit stepAudit;
    private final Consumer<String> violations;
    private final SortedMap<ServerId, Server> running = new TreeMap<>();
    private final SortedMap<ServerId, Server> runningView = Collections.unmodifiableSortedMap(running);
    private final Map<ServerId, BitSet> believedUp = new HashMap<>();
    private final List<ServerStep.Envelope> sent = new ArrayList<>();

    public StepAuditor(Deployment deployment, Consumer<String> violations) {
        this.deployment = deployment;
        this.audit = deployment.audit();
        this.stepAudit =
                audit instanceof StepAudit.Provider provider ? provider.newStepAudit() : (step, servers, found) -> {};
        this.violations = violations;
    }

    void onSend(ServerId to, Message message) {
        sent.add(new ServerStep.Envelope(to, message));
    }

    /** Checks the step that a server has just taken. Its input is one of those that {@link ServerStep} lists. */
    void onStep(ServerId server, Server stateMachine, long nowMicros, Object input) {
        BitSet up = believedUp.computeIfAbsent(server, unused -> new BitSet());
        if (input instanceof ServerEvent.Start start) {
            running.put(server, stateMachine);
            up.clear();
            start.others().forEach(other -> up.set(other.index()));
        } else if (input instanceof ServerEvent.Membership change) {
            up.set(change.server().index(), change.up());
        }
        stepAudit.check(
                new ServerStep(server, nowMicros, input, sent, up),
                runningView,
                what -> violations.accept(deployment.nameOf(server) + " " + what));
        audit.invariants(runningView).forEach(violations);
        sent.clear();
    }

    void onStop(ServerId server, boolean hasSuccessor) {
        running.remove(server);
        if (!hasSuccessor) {
            stepAudit.onStateLost(server);
        }
    }
}
