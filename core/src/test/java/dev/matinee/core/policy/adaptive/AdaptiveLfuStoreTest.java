package dev.matinee.core.policy.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The store acts like a count of frequencies if popularity is steady, and follows it if it is not. */
class AdaptiveLfuStoreTest {
    private static final Meters NO_METERS = new Meters() {
        @Override
        public void count(Counter counter, long amount) {}

        @Override
        public void level(Gauge gauge, long value, long limit) {}
    };

    private static Store store(String policy, long capacity, LongToDoubleFunction worth) {
        return StorePolicy.read(Settings.parse("store.policy = " + policy))
                .create(new StoreContext(
                        capacity, new RandomStreams(1).stream("store"), NO_METERS, change -> {}, worth));
    }

    private static boolean request(Store store, long video, long bytes) {
        return store.request(new Access(new Video(video, bytes, 8), bytes, 0)) > 0;
    }

    /**
     * Plays requests for 1,000 videos, with a popularity of about 1 / rank, that are replaced every so many requests.
     */
    private static double hitRatio(String policy, int replacedEvery) {
        Store store = store(policy, 50, video -> 1);
        Random random = new Random(1);
        return IntStream.range(0, 60_000)
                .map(i -> request(store, (long) Math.pow(1_000, random.nextDouble()) + 1_000L * (i / replacedEvery), 1)
                        ? 1
                        : 0)
                .average()
                .orElseThrow();
    }

    @Test
    void withSteadyPopularityItIsAsGoodAsCounting() {
        assertThat(hitRatio("adaptive-lfu", Integer.MAX_VALUE))
                .isGreaterThan(hitRatio("two-phase", Integer.MAX_VALUE) - 0.005);
    }

    @Test
    void withChangingPopularityItIsAsGoodAsRecency() {
        assertThat(hitRatio("adaptive-lfu", 500))
                .isGreaterThan(hitRatio("lru", 500))
                .isGreaterThan(2 * hitRatio("two-phase", 500));
    }

    @Test
    void aCopyThatHasLostItsWorthGoesFirst() {
        Set<Long> elsewhere = new HashSet<>();
        Store store = store("adaptive-lfu", 2, video -> elsewhere.contains(video) ? 0.01 : 1);
        LongStream.of(1, 2, 1, 1, 1, 1).forEach(video -> request(store, video, 1));

        elsewhere.add(1L);
        store.revalue(1);
        request(store, 3, 1);

        assertThat(store.holdings()).extracting(Holding::video).containsExactlyInAnyOrder(2L, 3L);
    }

    @Test
    void aCopyThatPeersUseStays() {
        Store store = store("adaptive-lfu", 2, video -> 1);
        LongStream.of(1, 2).forEach(video -> request(store, video, 1));

        IntStream.range(0, 5).forEach(use -> store.recordPeerUse(1));
        request(store, 3, 1);

        assertThat(store.holdings()).extracting(Holding::video).containsExactlyInAnyOrder(1L, 3L);
    }

    @Test
    void nothingIsEvictedForAVideoThatStillWouldNotFit() {
        Store store = store("adaptive-lfu", 2, video -> 1);
        LongStream.of(1, 2, 2, 2, 2).forEach(video -> request(store, video, 1));

        request(store, 3, 2);

        assertThat(store.holdings()).extracting(Holding::video).containsExactlyInAnyOrder(1L, 2L);
    }
}
