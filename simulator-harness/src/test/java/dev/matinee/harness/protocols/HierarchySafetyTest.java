package dev.matinee.harness.protocols;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.hierarchy.BatchingPolicy;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * Runs a tree with scarce resources under random loss, repetition, reordering and false reports that a server is down.
 */
class HierarchySafetyTest {
    private static final String TREE = """
            protocol = hierarchy
            catalog { videos = 6, length = [20s, 40s], bit-rate = 8b/s }
            hierarchy {
              levels = [
                { count = 1, nic = 32b/s }
                { count = 2, storage = 120, nic = 48b/s, link = 24b/s, disk = 32b/s }
                { count = 3, storage = 80, nic = 40b/s, link = 32b/s, cpu = 4, memory = 9 }
              ]
              bit-rates = [8b/s, 16b/s], batching-interval = 2s, patience = 1500ms, rule = revenue-cost
              multicast = %s
            }""";

    @Property(seed = "1", tries = 20)
    void everyRequestIsAnsweredAndEveryReservationEnds(@ForAll long seed, @ForAll BatchingPolicy.Multicast multicast) {
        Random random = new Random(seed);
        RandomScript script = new RandomScript(TREE.formatted(multicast.name().toLowerCase(Locale.ROOT)), random);
        for (int step = 0; step < 600; step++) {
            actAtRandom(script, random);
        }
        script.tellAllUp(IntStream.rangeClosed(1, 6)
                .mapToObj(number -> "server-" + number)
                .toList());
        script.run("settle 10s");
        assertThat(script.answered()).doesNotHaveDuplicates().hasSize(script.requests());
        script.run("audit");
        script.run("settle 2m");
        assertThat(script.run("levels").get(0).split(", ")).allMatch(level -> level.contains("stored_bytes"));
    }

    private static void actAtRandom(RandomScript script, Random random) {
        int proxy = 4 + random.nextInt(3);
        int roll = random.nextInt(100);
        if (roll < 10) {
            int video = 1 + random.nextInt(6);
            script.run(
                    "request server-%d video=%d size=%d from=%d",
                    proxy, video, 20 + video % 2 * 20, random.nextInt(5) == 0 ? 10 : 0);
        } else if (roll < 12) {
            script.closeAtRandom();
        } else if (roll < 14) {
            int host = 1 + random.nextInt(3);
            boolean upwards = random.nextBoolean();
            script.run(
                    "tell server-%d server-%d %s",
                    upwards ? proxy : host, upwards ? host : proxy, random.nextInt(3) > 0 ? "up" : "down");
        } else if (roll < 20) {
            script.waitAtRandom(8);
        } else {
            script.deliverAtRandom();
        }
    }
}
