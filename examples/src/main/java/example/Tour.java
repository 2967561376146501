package example;

import dev.matinee.harness.library.Experiment;
import dev.matinee.harness.library.RunResult;
import dev.matinee.harness.testkit.ScriptRunner;
import dev.matinee.harness.testkit.StoreContract;
import java.net.URISyntaxException;
import java.nio.file.Path;

/**
 * Checks {@link RandomStore} and the {@link Neighbour} protocol with the test kit, and then runs them in three ways: in
 * virtual time, under chaos testing with 30 seeds, and live on two JVMs. Equal digests show that the live run behaved
 * just as the simulated one did.
 */
public final class Tour {
    private Tour() {}

    public static void main(String[] args) throws URISyntaxException {
        Experiment ring = Experiment.parse("""
                protocol = neighbour
                store.policy = random
                servers { count = 4, capacity = 20GB }
                network.latency = 0
                duration = 20m
                """).set("store.random.admit", 0.5);

        StoreContract.check("store.policy = random");
        ScriptRunner.check(Path.of(Tour.class.getResource("/neighbour.txt").toURI()));

        RunResult virtual = ring.run().get(0);
        System.out.println("hit ratio: " + virtual.metric("hit_ratio"));
        System.out.println("chaos failures: " + ring.chaos(1, 30));
        System.out.println(
                "live digest is the same: " + ring.runLive(2).get(0).digest().equals(virtual.digest()));
    }
}
