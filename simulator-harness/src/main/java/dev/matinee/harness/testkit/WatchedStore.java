package dev.matinee.harness.testkit;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.Map;
import java.util.TreeMap;

/** One store under a manual clock, with a record of what it has announced, for the {@link StoreContract}. */
final class WatchedStore implements Meters {
    private final Map<Long, Long> announced = new TreeMap<>();
    private final Store store;
    private long nowMicros;

    WatchedStore(StorePolicy policy, long capacityBytes) {
        this.store = policy.create(
                new StoreContext(capacityBytes, new RandomStreams(1).stream("store"), this, this::announce));
    }

    static void require(boolean condition, String duty) {
        if (!condition) {
            throw new AssertionError("the store breaks its contract, by which it must " + duty);
        }
    }

    private void announce(Holding change) {
        if (change.bytes() == 0) {
            require(announced.remove(change.video()) != null, "announce the eviction only of a video that it holds");
        } else {
            announced.put(change.video(), change.bytes());
        }
    }

    /** Requests the first bytes of a video, and returns how many of them were hits. */
    long request(Video video, long wantedBytes) {
        return store.request(new Access(video, wantedBytes, nowMicros));
    }

    /** Requests a whole video of this size. */
    long request(long video, long bytes) {
        return request(new Video(video, bytes, 1), bytes);
    }

    long lend(long video, long bytes) {
        return store.lend(new Access(new Video(video, bytes, 1), bytes, nowMicros));
    }

    void advanceTime(long micros) {
        nowMicros += micros;
    }

    Store store() {
        return store;
    }

    /** Returns the bytes held of each video, as a peer that received every announcement would know them. */
    Map<Long, Long> announced() {
        return announced;
    }

    @Override
    public void count(Counter counter, long amount) {}

    @Override
    public void level(Gauge gauge, long value, long limit) {
        require(value >= 0 && value <= limit, "keep the gauge " + gauge.name() + " between zero and its limit");
    }
}
