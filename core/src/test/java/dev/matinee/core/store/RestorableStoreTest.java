package dev.matinee.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.RecordedStore.Observation;
import dev.matinee.core.store.RecordedStore.Step;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks that every built-in store behaves after a save and a restore as it would have without them. */
class RestorableStoreTest {
    private static final long CAPACITY = 1_200_000_000;
    private static final int MAX_LIST_LENGTH = 16;
    private static final List<Step> WORKLOAD = workload();

    /** Short periods and slow disks, so that the workload ages every count and has streams refused and moved. */
    private static final String COMMON_SETTINGS = """
            store.two-phase.period = 10m
            store.segments.window = 5m
            store.prefix.least = 30s
            store.virtual.memory-share = 0.2
            store.disk-array { disks = 4, disk-rate = 20Mb/s, slot = 30s, ageing = 2m, capacity-trials = 1 }
            store.disk-array.frames { traces = 3, length = 600 }
            catalog { videos = 12, length = 60s, bit-rate = 4Mb/s }
            servers.capacity = 1200MB
            """;

    static Stream<String> policies() {
        Stream<String> defaults = StorePolicyRegistry.names().stream()
                .filter(name -> !name.equals("belady") && !name.equals("disk-array"))
                .map(name -> "policy = " + name);
        Stream<String> variants = Stream.of(
                "two-phase { phase-one = every, predict = true }",
                "policy = virtual, virtual.keep = always",
                "policy = distance, distance.retain = false",
                "policy = segment-lfu, segments.length = 500",
                "policy = prefix, segments.length = 500, prefix.least = 20s",
                "policy = disk-array, disk-array { replication = implicit, replacement = lfu, link = 70Mb/s }",
                "policy = disk-array, disk-array { stripe-width = 2, admission = peak-rate }");
        Stream<String> arrays = Stream.of(
                        "none", "implicit", "explicit", "uniform", "popularity", "popularity-bandwidth")
                .map(mode -> "policy = disk-array, disk-array.replication = " + mode);
        return Stream.of(defaults, variants, arrays).flatMap(stream -> stream);
    }

    private static StorePolicy read(String policy) {
        return StorePolicy.read(Settings.parse(COMMON_SETTINGS + "store { " + policy + " }"));
    }

    /**
     * Returns about two hours of skewed requests. Times are whole seconds and sizes are few, so ties are common. A
     * third of the viewers leave early, and there is one long pause.
     */
    private static List<Step> workload() {
        Random random = new Random(1);
        List<Step> steps = new ArrayList<>();
        long nowMicros = 0;
        for (int step = 0; step < 1500; step++) {
            nowMicros += step == 1000 ? 35 * Micros.MINUTE : random.nextInt(7) * Micros.SECOND;
            long id = 1 + (long) (200 * StrictMath.pow(random.nextDouble(), 3));
            long bytes = id % 3 == 0 ? 4_000_000 : 15_000_000 * (1 + id % 5);
            Video video = new Video(id, bytes, id % 2 == 0 ? 2_000_000 : 4_000_000);
            long wanted = random.nextInt(3) == 0 ? 1 + random.nextLong(bytes) : bytes;
            steps.add(new Step(new Access(video, wanted, nowMicros), random.nextInt(10) == 0, random.nextLong()));
        }
        return steps;
    }

    private static List<Observation> observeWithoutSaving(StorePolicy policy) {
        return WORKLOAD.stream().map(new RecordedStore(policy, CAPACITY)::run).toList();
    }

    /** Returns a restored copy, after checking its state and what it announced and counted. */
    private static RecordedStore copyOf(RecordedStore original, StorePolicy policy) {
        Observation before = original.observe(0);
        RecordedStore copy = new RecordedStore(policy, CAPACITY);

        Observation after = copy.restore(original.save());

        assertThat(after.holdings()).isEqualTo(before.holdings());
        assertThat(after.usedBytes()).isEqualTo(before.usedBytes());
        assertThat(after.gauges()).isEqualTo(before.gauges());
        assertThat(after.changes()).isEqualTo(before.holdings());
        assertThat(after.counts()).isEmpty();
        return copy;
    }

    @ParameterizedTest
    @MethodSource("policies")
    void theOriginalAndEachCopyContinueAsIfNeverSaved(String settings) {
        StorePolicy policy = read(settings);
        List<Observation> expected = observeWithoutSaving(policy);
        RecordedStore original = new RecordedStore(policy, CAPACITY);
        List<RecordedStore> stores = new ArrayList<>(List.of(original));

        for (int step = 0; step < WORKLOAD.size(); step++) {
            // The first copy is of a store that has had no request.
            if (step % 333 == 0) {
                stores.add(copyOf(original, policy));
            }
            for (RecordedStore store : stores) {
                assertThat(store.run(WORKLOAD.get(step))).as("step %d", step).isEqualTo(expected.get(step));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aStoreThatIsRestoredAgainAndAgainContinuesAsIfNeverSaved(String settings) {
        StorePolicy policy = read(settings);
        List<Observation> expected = observeWithoutSaving(policy);
        RecordedStore store = new RecordedStore(policy, CAPACITY);

        for (int step = 0; step < WORKLOAD.size(); step++) {
            if (step % 3 == 0) {
                RecordedStore copy = copyOf(store, policy);
                assertThat(copy.save()).isEqualTo(store.save());
                store = copy;
            }
            assertThat(store.run(WORKLOAD.get(step))).as("step %d", step).isEqualTo(expected.get(step));
        }
    }

    @ParameterizedTest
    @MethodSource("policies")
    void theWorkloadHitsAndEvictsWhereThePolicyCan(String settings) {
        List<Observation> observations = observeWithoutSaving(read(settings));
        boolean neverEvicts = settings.matches(".*(replication = (uniform|popularity)|retain = false).*");

        assertThat(observations).anyMatch(observation -> observation.servedBytes() > 0);
        assertThat(observations.stream()
                        .flatMap(observation -> observation.changes().stream())
                        .anyMatch(change -> change.bytes() == 0))
                .isEqualTo(!neverEvicts);
    }

    @Test
    void aSketchThatHasGrownIsRestoredWhole() {
        StorePolicy policy = read("policy = w-tinylfu");
        RecordedStore original = new RecordedStore(policy, CAPACITY);
        Random random = new Random(1);
        List<Step> steps = Stream.generate(() -> new Video(random.nextInt(1 + random.nextInt(900)), CAPACITY / 300, 1))
                .limit(8000)
                .map(video -> new Step(new Access(video, video.sizeBytes(), 0), false, 0))
                .toList();
        steps.subList(0, 4000).forEach(original::run);

        RecordedStore copy = copyOf(original, policy);

        steps.subList(4000, 8000).forEach(step -> assertThat(copy.run(step)).isEqualTo(original.run(step)));
    }

    @Test
    void aRestoredVirtualStoreBypassesAVideoLessPopularThanItsLatestVictim() {
        StorePolicy policy = read("policy = virtual, virtual.keep = always");
        RecordedStore original = new RecordedStore(policy, CAPACITY);
        // The fifth video takes the end of the first, whose remaining prefix then becomes popular.
        for (long id = 1; id <= 5; id++) {
            requestTwice(original, id, 200_000_000);
        }
        requestTwice(original, 1, 1);

        RecordedStore copy = copyOf(original, policy);

        assertThat(requestTwice(copy, 6, 200_000_000).changes()).isEmpty();
    }

    /** Requests the beginning of a video of 200 MB twice, and returns what the second request did. */
    private static Observation requestTwice(RecordedStore store, long video, long wantedBytes) {
        Step step = new Step(new Access(new Video(video, 200_000_000, 4_000_000), wantedBytes, 0), false, 0);
        store.run(step);
        return store.run(step);
    }

    @Test
    void savedTypesListsExactlyTheRecordsThatAreSaved() {
        Set<Class<?>> used = new HashSet<>();
        policies().forEach(settings -> {
            RecordedStore store = new RecordedStore(read(settings), CAPACITY);
            WORKLOAD.subList(0, 500).forEach(store::run);
            store.save().forEach(entry -> collectRecords(entry, used));
        });
        used.remove(Video.class);

        assertThat(StorePolicyRegistry.SAVED_TYPES).containsExactlyInAnyOrderElementsOf(used);
    }

    /** Collects the classes of a record and those inside it, and checks that the wire format can encode the rest. */
    private static void collectRecords(Object value, Set<Class<?>> records) {
        if (value instanceof List<?> list) {
            assertThat(List.copyOf(list))
                    .as("an immutable list is its own copy")
                    .isSameAs(list);
            assertThat(list).hasSizeLessThanOrEqualTo(MAX_LIST_LENGTH).hasOnlyElementsOfType(Number.class);
            return;
        }
        assertThat(value).isInstanceOf(Record.class);
        records.add(value.getClass());
        for (RecordComponent component : value.getClass().getRecordComponents()) {
            if (!component.getType().isPrimitive()) {
                collectRecords(valueOf(component, value), records);
            }
        }
    }

    private static Object valueOf(RecordComponent component, Object owner) {
        try {
            component.getAccessor().setAccessible(true);
            return component.getAccessor().invoke(owner);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot read " + component, e);
        }
    }

    @Test
    void anOfflineStoreIsNotRestorable() {
        assertThat(new StoreFixture(CAPACITY, "store.policy = belady").store()).isNotInstanceOf(RestorableStore.class);
    }
}
