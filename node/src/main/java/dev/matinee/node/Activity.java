package dev.matinee.node;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;

/** What a JVM's servers are doing, for its status. Any thread may use it. */
final class Activity {
    private final Set<String> servers = new ConcurrentSkipListSet<>();
    private final AtomicLong steps = new AtomicLong();
    private final AtomicLong messages = new AtomicLong();

    void setRunning(String server, boolean running) {
        if (running) {
            servers.add(server);
        } else {
            servers.remove(server);
        }
    }

    void step(List<Effect> effects) {
        steps.incrementAndGet();
        messages.addAndGet(
                effects.stream().filter(Effect.Sent.class::isInstance).count());
    }

    List<String> servers() {
        return List.copyOf(servers);
    }

    long steps() {
        return steps.get();
    }

    long messages() {
        return messages.get();
    }
}
