package dev.matinee.harness.metrics;

import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkLayout;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.stream.LongStream;

/**
 * The video that crossed the links in one period of a run.
 *
 * @param bytesByLink by the link's number in the {@link LinkLayout}
 * @param bytesAcrossCluster what servers sent to other servers, and to the clients of other servers
 */
public record LinkTraffic(long fromMicros, long toMicros, LongList bytesByLink, long bytesAcrossCluster) {
    /**
     * The traffic is counted in this many periods up to the last arrival, for the check of the limits and for charts.
     */
    private static final int PERIODS = 120;

    /** Returns when each period of a run ends. The warm-up ends one too, so that no period is measured in part. */
    public static LongStream periodEnds(Scenario scenario) {
        return LongStream.concat(
                        LongStream.of(scenario.warmUpMicros(), scenario.endMicros()),
                        LongStream.range(1, PERIODS)
                                .map(period -> (long) ((double) scenario.endMicros() * (double) period / PERIODS)))
                .filter(micros -> micros > 0)
                .distinct()
                .sorted();
    }
}
