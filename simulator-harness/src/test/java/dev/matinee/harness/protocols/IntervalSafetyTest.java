package dev.matinee.harness.protocols;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.script.ClusterOpener;
import dev.matinee.harness.script.ScriptSession;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Starts and closes streams at random, under random loss, repetition and reordering. */
class IntervalSafetyTest {
    private static final int HOSTS = 4;

    @Property(seed = "1", tries = 20)
    void nothingIsHeldTwiceAndNothingLeaks(@ForAll long seed) {
        Random random = new Random(seed);
        RandomScript script = new RandomScript(settings(random), random);
        for (int step = 0; step < 500; step++) {
            actAtRandom(script, random);
        }
        script.run("settle 10s");
        assertThat(script.answered()).doesNotHaveDuplicates().hasSize(script.requests());
        script.run("audit");
        script.run("settle 100s");
        assertThat(script.run("levels")).containsExactly("{}");
        script.run("idle");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hinted", "random"})
    void aMessageDoesNotGrowWithTheCluster(String forward) {
        assertThat(largestMessage(100, forward)).isLessThan(largestMessage(8, forward) + 8);
    }

    private static int largestMessage(int hosts, String forward) {
        ScriptSession session = new ScriptSession("test", ScenarioSource.defaults(), ClusterOpener.inThisJvm());
        session.start(
                0,
                "protocol = interval, servers { count = %d, capacity = 1 }, interval.forward = %s"
                        .formatted(hosts, forward));
        Random random = new Random(1);
        return IntStream.range(0, 300)
                .mapToObj(i ->
                        "request host-%d video=%d size=1000".formatted(1 + random.nextInt(hosts), random.nextInt(40)))
                .flatMap(request -> Stream.of(session.run(1, request), session.run(2, "settle 100ms")))
                .flatMap(result -> result.entries().stream())
                .mapToInt(entry -> (Integer) entry.event().getOrDefault("bytes", 0))
                .filter(bytes -> bytes > 0)
                .max()
                .orElseThrow();
    }

    private static String settings(Random random) {
        List<String> forwards = List.of("none", "scoreboard", "round-robin", "random", "hinted", "hinted");
        return "protocol = interval, servers { count = %d, capacity = 8 }\n".formatted(HOSTS)
                + "interval.forward = " + forwards.get(random.nextInt(forwards.size())) + "\n"
                + "interval.assign = " + (random.nextInt(4) == 0 ? "random" : "scoreboard") + "\n"
                + "interval.disk-bandwidth = " + (random.nextBoolean() ? "unlimited" : "64b/s");
    }

    private static void actAtRandom(RandomScript script, Random random) {
        int roll = random.nextInt(100);
        if (roll < 10) {
            script.run(
                    "request host-%d video=%d size=60 from=%d",
                    1 + random.nextInt(HOSTS), random.nextInt(3), random.nextBoolean() ? 0 : random.nextInt(60));
        } else if (roll < 13) {
            script.closeAtRandom();
        } else if (roll < 20) {
            script.waitAtRandom(4);
        } else {
            script.deliverAtRandom();
        }
    }
}
