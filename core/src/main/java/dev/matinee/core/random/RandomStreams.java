package dev.matinee.core.random;

import dev.matinee.core.Internal;
import dev.matinee.core.settings.Settings;
import it.unimi.dsi.fastutil.HashCommon;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoRoShiRo128PlusPlus;

/**
 * Independent named streams from one seed.
 *
 * <p>What one part of a run draws never shifts what another gets, so changing a policy leaves the requests as they
 * were.
 */
public record RandomStreams(long seed) {

    @Internal
    public static RandomStreams read(Settings settings) {
        return new RandomStreams(settings.get("seed").asLong(Long.MIN_VALUE, Long.MAX_VALUE));
    }

    public UniformRandomProvider stream(String name) {
        return stream(name, 0);
    }

    /** One of a family of streams, such as those of the viewers. */
    public UniformRandomProvider stream(String name, long number) {
        long state = new SplitMix64(seed).nextLong();
        for (int i = 0; i < name.length(); i++) {
            state = HashCommon.murmurHash3(state + name.charAt(i));
        }
        SplitMix64 seeder = new SplitMix64(state + HashCommon.murmurHash3(number));
        return new XoRoShiRo128PlusPlus(seeder.nextLong(), seeder.nextLong());
    }

    /** An exponential draw. {@link StrictMath} gives the same bits on every processor; {@link Math} need not. */
    public static double exponential(UniformRandomProvider random, double mean) {
        return -mean * StrictMath.log(1 - random.nextDouble());
    }
}
