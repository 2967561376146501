package dev.matinee.harness.player;

import dev.matinee.core.settings.Micros;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;

/**
 * The basic rule of Spiteri, Urgaonkar and Sitaraman, "BOLA: Near-Optimal Bitrate Adaptation for Online Videos". The
 * fuller the buffer, the higher the bit rate that it chooses.
 *
 * <p>As in the authors' Sabre simulator, a step up goes at most one level beyond what the measured throughput
 * sustains. Unlike in the paper, a fetch is never abandoned.
 */
final class BolaRule implements BitRateRule {
    /** In a smaller buffer, the segment that has just arrived is alone enough for the highest bit rate to be chosen. */
    static final int MIN_USEFUL_SEGMENTS = 3;

    /** The paper's gamma times p, which weighs the avoidance of stalls against the bit rate. */
    private static final double STALL_WEIGHT = 5;

    private static final long FAST_HALF_LIFE_MICROS = 3 * Micros.SECOND;
    private static final long SLOW_HALF_LIFE_MICROS = 8 * Micros.SECOND;

    private final LongList ladder;
    private final long segmentMicros;

    /** By level, the paper's V times the level's utility: the buffer at which its score falls to zero. */
    private final double[] worthMicros;

    private final DecayingMean fastThroughput = new DecayingMean(FAST_HALF_LIFE_MICROS);
    private final DecayingMean slowThroughput = new DecayingMean(SLOW_HALF_LIFE_MICROS);
    private final DecayingMean fastLatency = new DecayingMean(FAST_HALF_LIFE_MICROS);
    private final DecayingMean slowLatency = new DecayingMean(SLOW_HALF_LIFE_MICROS);

    private boolean hasSample;
    private int lastLevel;

    BolaRule(LongList ladder, long segmentMicros, long bufferSizeMicros) {
        this.ladder = ladder;
        this.segmentMicros = segmentMicros;
        double[] utilities = ladder.longStream()
                .mapToDouble(rate -> StrictMath.log((double) rate / (double) ladder.getLong(0)) + STALL_WEIGHT)
                .toArray();
        double scale = (double) (bufferSizeMicros - segmentMicros) / utilities[utilities.length - 1];
        this.worthMicros =
                Arrays.stream(utilities).map(utility -> scale * utility).toArray();
    }

    @Override
    public int nextLevel(long bufferMicros) {
        int level = hasSample ? levelWithBestScore(bufferMicros) : 0;
        lastLevel = level > lastLevel ? Math.min(level, Math.max(lastLevel, sustainableLevel() + 1)) : level;
        return lastLevel;
    }

    private int levelWithBestScore(long bufferMicros) {
        int best = 0;
        for (int level = 1; level < ladder.size(); level++) {
            if (score(level, bufferMicros) > score(best, bufferMicros)) {
                best = level;
            }
        }
        return best;
    }

    private double score(int level, long bufferMicros) {
        return (worthMicros[level] - (double) bufferMicros) / (double) ladder.getLong(level);
    }

    /** Returns the highest level at which a segment would arrive within its own length, or else the lowest. */
    private int sustainableLevel() {
        double throughput = Math.min(fastThroughput.value(), slowThroughput.value());
        double latencyMicros = Math.max(fastLatency.value(), slowLatency.value());
        int level = ladder.size() - 1;
        while (level > 0
                && latencyMicros + (double) segmentMicros * (double) ladder.getLong(level) / throughput
                        > (double) segmentMicros) {
            level--;
        }
        return level;
    }

    @Override
    public void onSegment(long bytes, long latencyMicros, long transferMicros) {
        // Over unlimited links a segment takes no time, which would give a sample with no weight and no value.
        long weightMicros = Math.max(1, transferMicros);
        double bitsPerSecond = (double) bytes * Byte.SIZE * Micros.SECOND / (double) weightMicros;
        fastThroughput.add(bitsPerSecond, weightMicros);
        slowThroughput.add(bitsPerSecond, weightMicros);
        fastLatency.add((double) latencyMicros, segmentMicros);
        slowLatency.add((double) latencyMicros, segmentMicros);
        hasSample = true;
    }
}
