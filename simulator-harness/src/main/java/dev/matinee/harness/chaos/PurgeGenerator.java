package dev.matinee.harness.chaos;

import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Draws the purges of a chaos case whose proxies relay. They come from a random stream of their own, so a seed's faults
 * are the same with and without them.
 */
final class PurgeGenerator {
    private static final int MAX_PURGES = 12;

    /** The ids of the most popular videos are the lowest, and those are the ones that every proxy holds. */
    private static final int PURGED_VIDEOS = 6;

    private PurgeGenerator() {}

    /** Returns the lines of the script, not sorted by time. */
    static List<String> generate(UniformRandomProvider random, Deployment deployment) {
        int count = ServableDeployment.isRelaying(deployment) ? random.nextInt(MAX_PURGES + 1) : 0;
        List<String> steps = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String video = random.nextInt(4) == 0 ? "all" : String.valueOf(random.nextInt(PURGED_VIDEOS));
            ServerId via = deployment
                    .entrances()
                    .get(random.nextInt(deployment.entrances().size()));
            steps.add(FaultGenerator.line(
                    random.nextLong(1, ChaosCase.DURATION_SECONDS * 1000L),
                    "purge = " + video + ", via = " + deployment.nameOf(via)));
        }
        return steps;
    }
}
