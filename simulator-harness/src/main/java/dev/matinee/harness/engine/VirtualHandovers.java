package dev.matinee.harness.engine;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.harness.placement.MoveCoordinator;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;

/**
 * Carries the pages of moving servers to the {@link MoveCoordinator} in virtual time. Each page takes one network
 * latency, and the handover ends {@code cluster.handover-time} after the last. Like a client's messages, pages are
 * never lost or cut off, but a paused JVM sends none.
 */
final class VirtualHandovers {
    private final EventQueue clock;
    private final SimulatedJvms jvms;
    private final MoveCoordinator coordinator;
    private final long pageMicros;
    private final long handoverMicros;

    /** By moving server, the event of its handover's next step. */
    private final Map<ServerId, EventQueue.Event> nextSteps = new HashMap<>();

    VirtualHandovers(Scenario scenario, EventQueue clock, SimulatedJvms jvms, MoveCoordinator coordinator) {
        this.clock = clock;
        this.jvms = jvms;
        this.coordinator = coordinator;
        this.pageMicros = scenario.network().latencyMicros();
        this.handoverMicros = scenario.detection().moves().handoverMicros();
    }

    void send(ServerId server, Iterator<StatePage> pages) {
        if (pages.hasNext()) {
            schedule(server, pageMicros, () -> {
                coordinator.onPage(server, pages.next());
                send(server, pages);
            });
        } else {
            schedule(server, handoverMicros, () -> coordinator.onHandedOver(server));
        }
    }

    private void schedule(ServerId server, long delayMicros, Runnable step) {
        nextSteps.put(server, clock.after(delayMicros, () -> {
            EventQueue.Event due = nextSteps.get(server);
            jvms.runOnJvm(jvms.jvmOf(server), () -> {
                // The handover may have been abandoned while the JVM was paused.
                if (nextSteps.remove(server, due)) {
                    step.run();
                }
            });
        }));
    }

    /** Abandons the server's handover, if it has one. */
    void abandon(ServerId server) {
        Optional.ofNullable(nextSteps.remove(server)).ifPresent(EventQueue.Event::cancel);
        coordinator.onStopped(server);
    }
}
