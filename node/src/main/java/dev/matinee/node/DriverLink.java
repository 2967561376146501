package dev.matinee.node;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;

/** The driver's connection to the gateways of a cluster. */
public final class DriverLink implements AutoCloseable {
    private final BlockingQueue<ToDriver> inbox = new LinkedBlockingQueue<>();
    private final ActorSystem<ToDriver> system;
    private final Map<String, ActorRef<ToNode>> gateways = new HashMap<>();

    public DriverLink() {
        Behavior<ToDriver> collect = Behaviors.receiveMessage(message -> {
            inbox.add(message);
            return Behaviors.same();
        });
        system = ActorSystem.create(collect, Systems.NAME, Systems.driverConfig());
    }

    /** Where nodes send their reports. */
    public String address() {
        return system.address() + "/user";
    }

    public void send(String nodeAddress, ToNode message) {
        gateways.computeIfAbsent(
                        nodeAddress,
                        node -> ActorRefResolver.get(system).resolveActorRef(node + "/user/" + Gateway.NAME))
                .tell(message);
    }

    public @Nullable ToDriver poll(long timeoutMicros) throws InterruptedException {
        return inbox.poll(timeoutMicros, TimeUnit.MICROSECONDS);
    }

    @Override
    public void close() {
        system.terminate();
    }
}
