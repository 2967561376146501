package dev.matinee.harness.player;

import it.unimi.dsi.fastutil.longs.LongList;

/** Keeps one level, whatever happens. */
record FixedRule(int level) implements BitRateRule {
    /** Returns the rule of the highest bit rate that is at most the given one, or else of the lowest. */
    static FixedRule atMost(LongList ladder, long bitsPerSecond) {
        return new FixedRule((int) Math.max(
                0, ladder.longStream().filter(rate -> rate <= bitsPerSecond).count() - 1));
    }

    @Override
    public int nextLevel(long bufferMicros) {
        return level;
    }
}
