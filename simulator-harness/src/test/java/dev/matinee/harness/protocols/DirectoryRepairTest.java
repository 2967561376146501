package dev.matinee.harness.protocols;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/**
 * Runs proxies under random loss, repetition, reordering, restarts and false reports that a peer is down. Once the
 * faults end, every directory must become right.
 */
class DirectoryRepairTest {

    @Property(seed = "1", tries = 20)
    void directoriesConvergeAndTheClusterBecomesIdle(@ForAll long seed, @ForAll boolean restarts) {
        RandomScript script = runWithRandomFaults(seed, restarts);
        script.run("audit");
        assertThat(script.answered()).doesNotHaveDuplicates();
        if (!restarts) {
            assertThat(script.answered()).hasSize(script.requests());
        }
    }

    @Test
    void theRandomFaultsReachEveryRepairPath() {
        assertThat(String.join("\n", runWithRandomFaults(1, true).transcript()))
                .contains("SnapshotRequest", "SnapshotPage", " Fetch ", "counts stale_entry");
    }

    private static RandomScript runWithRandomFaults(long seed, boolean restarts) {
        Random random = new Random(seed);
        String settings = "servers { count = 3, capacity = 12 }, directory { page-size = 2, max-backlog = 4 }";
        RandomScript script =
                new RandomScript(settings + ", store.policy = " + (random.nextBoolean() ? "lru" : "two-phase"), random);
        for (int step = 0; step < 600; step++) {
            actAtRandom(script, random, restarts);
        }
        script.tellAllUp(List.of("proxy-1", "proxy-2", "proxy-3"));
        script.run("settle 10s");
        script.run("idle");
        return script;
    }

    private static void actAtRandom(RandomScript script, Random random, boolean restarts) {
        int proxy = 1 + random.nextInt(3);
        int roll = random.nextInt(100);
        if (roll < 20) {
            int video = random.nextInt(12);
            script.run("request proxy-%d video=%d size=%d", proxy, video, 1 + video % 4);
        } else if (roll < 26) {
            script.run("wait %dms", random.nextInt(1000));
        } else if (roll < 29) {
            script.run(
                    "tell proxy-%d proxy-%d %s",
                    proxy, 1 + (proxy + random.nextInt(2)) % 3, random.nextInt(3) > 0 ? "up" : "down");
        } else if (roll < 31 && restarts) {
            script.run("restart proxy-%d", proxy);
        } else {
            script.deliverAtRandom();
        }
    }
}
