package dev.matinee.node;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.Join;

/**
 * One JVM of a cluster that a driver started.
 *
 * <p>It binds a free loopback port and prints its address, then reads the address to join from standard input. When
 * that input ends, the driver is gone, however it went, and so this JVM halts.
 */
public final class Node {
    /** Starts the line with the address. The JVM itself may print other lines first. */
    public static final String LISTENING = "listening on ";

    private Node() {}

    public static void main(String[] args) throws IOException {
        try {
            ActorSystem<Void> system = ActorSystem.create(guardian(), Systems.NAME, Systems.nodeConfig());
            system.getWhenTerminated().thenRun(() -> Runtime.getRuntime().halt(1));

            BufferedReader driver = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String seed = driver.readLine(); seed != null; seed = driver.readLine()) {
                Cluster.get(system).manager().tell(Join.create(AddressFromURIString.parse(seed)));
            }
        } catch (RuntimeException e) {
            e.printStackTrace(System.err);
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    private static Behavior<Void> guardian() {
        return Behaviors.setup(context -> {
            context.spawn(Gateway.create(), Gateway.NAME);
            System.out.println(LISTENING + context.getSystem().address());
            return Behaviors.empty();
        });
    }
}
