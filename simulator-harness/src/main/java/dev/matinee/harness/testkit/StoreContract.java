package dev.matinee.harness.testkit;

import static dev.matinee.harness.testkit.WatchedStore.require;

import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.harness.scenario.ScenarioSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Checks a store policy against the contract of {@link Store}, with seeded random requests. It takes under a second.
 */
public final class StoreContract {
    private static final long LARGE_CAPACITY_BYTES = 20_000_000_000L;

    private final StorePolicy policy;

    private StoreContract(StorePolicy policy) {
        this.policy = policy;
    }

    /**
     * Checks the policy that the settings choose. One that keeps whole videos has further duties.
     *
     * @param settings HOCON text, such as {@code store.policy = random}
     * @throws AssertionError that names the first duty which the store breaks
     * @throws BadInputException if the settings are wrong
     */
    public static void check(String settings) {
        check(StorePolicy.read(ScenarioSource.text("settings", settings).resolve()));
    }

    static void check(StorePolicy policy) {
        StoreContract contract = new StoreContract(policy);
        contract.checkCapacityAndAnnouncements();
        contract.checkStoreOfNoSize();
        if (policy.keepsWholeVideos()) {
            contract.checkHits();
            contract.checkUnusualSizes();
            contract.checkLending();
        }
    }

    private static UniformRandomProvider newRandom() {
        return new RandomStreams(1).stream("contract");
    }

    private void checkCapacityAndAnnouncements() {
        WatchedStore watched = new WatchedStore(policy, LARGE_CAPACITY_BYTES);
        UniformRandomProvider random = newRandom();
        boolean hasHit = false;
        for (int i = 0; i < 3000; i++) {
            Video video =
                    new Video(random.nextInt(1 + random.nextInt(60)), random.nextLong(1, 6_000_000_000L), 8_000_000);
            long wantedBytes = random.nextLong(video.sizeBytes()) + 1;
            watched.advanceTime(random.nextLong(Micros.MINUTE));
            long servedBytes = watched.request(video, wantedBytes);
            require(servedBytes >= 0 && servedBytes <= wantedBytes, "serve no more than is wanted");
            hasHit |= servedBytes > 0;
            checkContents(watched, video.id());
        }
        require(hasHit, "serve something of 3,000 requests for 60 videos");
    }

    private static void checkContents(WatchedStore watched, long video) {
        Store store = watched.store();
        List<Holding> holdings = store.holdings();
        Map<Long, Long> announced = watched.announced();
        Set<Holding> announcedHoldings = announced.entrySet().stream()
                .map(held -> new Holding(held.getKey(), held.getValue()))
                .collect(Collectors.toSet());
        require(
                holdings.size() == announced.size() && announcedHoldings.equals(Set.copyOf(holdings)),
                "announce every change to its holdings");
        require(store.bytesOf(video) == announced.getOrDefault(video, 0L), "give in bytesOf what it has announced");
        require(
                store.usedBytes() >= holdings.stream().mapToLong(Holding::bytes).sum(),
                "count all its holdings in usedBytes");
        require(store.usedBytes() <= LARGE_CAPACITY_BYTES, "stay within its capacity");
    }

    private void checkStoreOfNoSize() {
        WatchedStore watched = new WatchedStore(policy, 0);
        IntStream.range(0, 5).forEach(i -> watched.request(1, 100_000));
        require(watched.announced().isEmpty(), "hold nothing if its capacity is zero");
    }

    private void checkHits() {
        WatchedStore watched = new WatchedStore(policy, 40);
        UniformRandomProvider random = newRandom();
        for (int i = 0; i < 1000; i++) {
            long video = random.nextInt(1 + random.nextInt(60));
            long heldBytes = watched.announced().getOrDefault(video, 0L);
            require(
                    watched.request(video, 1 + video % 7) == heldBytes,
                    "serve exactly what it held before the request");
            require(
                    watched.store().usedBytes()
                            == watched.announced().values().stream().reduce(0L, Long::sum),
                    "use as many bytes as its whole videos have");
        }
    }

    /** A store need not admit a video at its first request, so each is asked for several times. */
    private void checkUnusualSizes() {
        WatchedStore watched = new WatchedStore(policy, 10);
        IntStream.range(0, 5).forEach(i -> watched.request(1, 4));
        Map<Long, Long> before = Map.copyOf(watched.announced());
        IntStream.range(0, 10).forEach(i -> watched.request(2, 11));
        require(watched.announced().equals(before), "evict nothing for a video that is larger than itself");
        require(
                before.isEmpty()
                        || (watched.request(1, 7) == 7 && watched.store().usedBytes() == 4),
                "serve a video whose size has changed, and keep its stored size");
    }

    private void checkLending() {
        WatchedStore lender = new WatchedStore(policy, 20);
        WatchedStore twin = new WatchedStore(policy, 20);
        UniformRandomProvider random = newRandom();
        for (int i = 0; i < 500; i++) {
            long lent = random.nextInt(12);
            long asked = random.nextInt(12);
            require(
                    lender.lend(lent, 3) == (lender.announced().containsKey(lent) ? 3 : 0),
                    "lend exactly the videos that it holds");
            require(
                    lender.request(asked, 1 + asked % 5) == twin.request(asked, 1 + asked % 5),
                    "have the same hits whether or not it has lent to a peer");
        }
    }
}
