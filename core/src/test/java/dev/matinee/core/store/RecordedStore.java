package dev.matinee.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Records all that can be observed of one store at each step of a workload. The random numbers and the worth of videos
 * depend only on the step, so a store that joins in mid-workload gets the same as one that ran from the start.
 */
final class RecordedStore implements Meters {
    /**
     * One call to the store.
     *
     * @param forPeer whether the video is lent instead of requested
     * @param seed decides the random numbers and the worth of videos during the step
     */
    record Step(Access access, boolean forPeer, long seed) {}

    /** What the store announced and counted since the previous observation, and its state now. Zeros are left out. */
    record Observation(
            long servedBytes,
            List<Holding> changes,
            Map<String, Long> counts,
            Map<String, Long> gauges,
            List<Holding> holdings,
            long usedBytes) {}

    private final List<Holding> changes = new ArrayList<>();
    private final Map<String, Long> counts = new HashMap<>();
    private final Map<String, Long> gauges = new HashMap<>();
    private final Random random = new Random(0);
    private final RestorableStore store;
    private long seed;

    RecordedStore(StorePolicy policy, long capacityBytes) {
        store = (RestorableStore)
                policy.create(new StoreContext(capacityBytes, random::nextLong, this, changes::add, this::worthOf));
        // Static replication announces its placement on creation, and that must not pass for the work of a restore.
        changes.clear();
    }

    private double worthOf(long video) {
        return Math.floorMod(video + seed, 4) == 0 ? 0.5 : 1;
    }

    Observation run(Step step) {
        seed = step.seed();
        random.setSeed(seed);
        if (step.forPeer()) {
            store.revalue(step.access().video().id());
            return observe(store.lend(step.access()));
        }
        return observe(store.request(step.access()));
    }

    List<StoreEntry> save() {
        return store.save();
    }

    Observation restore(List<StoreEntry> entries) {
        store.restore(entries);
        return observe(0);
    }

    Observation observe(long servedBytes) {
        counts.values().removeIf(amount -> amount == 0);
        gauges.values().removeIf(value -> value == 0);
        Observation observation = new Observation(
                servedBytes,
                List.copyOf(changes),
                Map.copyOf(counts),
                Map.copyOf(gauges),
                store.holdings(),
                store.usedBytes());
        changes.clear();
        counts.clear();
        return observation;
    }

    @Override
    public void count(Counter counter, long amount) {
        counts.merge(counter.name(), amount, Long::sum);
    }

    @Override
    public void level(Gauge gauge, long value, long limit) {
        assertThat(value).isBetween(0L, limit);
        gauges.put(gauge.name(), value);
    }
}
