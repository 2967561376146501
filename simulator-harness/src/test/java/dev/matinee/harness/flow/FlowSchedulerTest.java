package dev.matinee.harness.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the scheduler's rates and finishing times with right answers, and with a brute-force solver. */
class FlowSchedulerTest {
    /** A flow of a test: when it starts, which links it crosses, and its size. */
    private record Planned(long atMicros, int[] links, long bytes) {}

    private final EventQueue clock = new EventQueue();

    @Test
    void aFlowGetsWhatOthersCannotUseBecauseAnotherLinkLimitsThem() {
        FlowScheduler flows = new FlowScheduler(clock, new long[] {10, 4});
        List<LinkFlow> started = Stream.of(new int[] {0}, new int[] {0, 1}, new int[] {1})
                .map(links -> flows.start(FlowLinks.of(new IntArrayList(links)), 1_000, () -> {}))
                .toList();

        clock.runUntil(0);

        assertThat(started.stream().mapToDouble(flows::bitsPerSecond).toArray())
                .containsExactly(new double[] {8, 2, 2}, within(1e-9));
    }

    @Test
    void aFlowOverNoLimitedLinkTakesNoTime() {
        FlowScheduler flows = new FlowScheduler(clock, new long[0]);
        LinkFlow flow = flows.start(FlowLinks.of(new IntArrayList()), 1_000, () -> {});

        clock.runUntil(0);

        assertThat(flows.movedBytes(flow)).isEqualTo(1_000);
        assertThat(flows.isIdle()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void randomFlowsEndWhenABruteForceSimulationSaysTheyDo(long seed) {
        Random random = new Random(seed);
        for (int trial = 0; trial < 100; trial++) {
            long[] capacities = random.longs(1 + random.nextInt(6), 1, 6)
                    .map(units -> units * 8_000_000)
                    .toArray();
            List<Planned> planned = Stream.generate(() -> new Planned(
                            random.nextInt(4) * 250_000L,
                            random.ints(1 + random.nextInt(4), 0, capacities.length)
                                    .toArray(),
                            1 + random.nextInt(2_000_000)))
                    .limit(1 + random.nextInt(14))
                    .toList();

            // Each flow ends at a whole microsecond, and so delays the others by a little.
            assertThat(endsByScheduler(capacities, planned))
                    .containsExactly(endsByBruteForce(capacities, planned), within(60.0));
        }
    }

    private static double[] endsByScheduler(long[] capacities, List<Planned> planned) {
        EventQueue queue = new EventQueue();
        FlowScheduler flows = new FlowScheduler(queue, capacities);
        double[] ends = new double[planned.size()];
        IntStream.range(0, planned.size())
                .forEach(i -> queue.at(
                        planned.get(i).atMicros(),
                        () -> flows.start(
                                FlowLinks.of(new IntArrayList(planned.get(i).links())),
                                planned.get(i).bytes(),
                                () -> ends[i] = (double) queue.nowMicros())));
        queue.runUntil(Micros.HOUR);
        return ends;
    }

    /** Steps from one start or end to the next, and works every rate out from nothing at each. */
    private static double[] endsByBruteForce(long[] capacities, List<Planned> planned) {
        double[] left = planned.stream().mapToDouble(Planned::bytes).toArray();
        double[] ends = new double[left.length];
        double now = 0;
        while (Arrays.stream(left).anyMatch(bytes -> bytes > 0)) {
            double time = now;
            List<Integer> running = IntStream.range(0, left.length)
                    .filter(i -> left[i] > 0 && planned.get(i).atMicros() <= time)
                    .boxed()
                    .toList();
            double[] rates = ratesByBisection(capacities, planned, running);
            double next = DoubleStream.concat(
                            planned.stream().mapToDouble(Planned::atMicros).filter(at -> at > time),
                            running.stream().mapToDouble(i -> time + left[i] / rates[i]))
                    .min()
                    .orElseThrow();
            for (int i : running) {
                left[i] = time + left[i] / rates[i] <= next ? 0 : left[i] - rates[i] * (next - time);
                ends[i] = next;
            }
            now = next;
        }
        return ends;
    }

    /**
     * Follows the definition: raises all free rates together as far as the links allow, and then fixes each flow that
     * could not be raised any further on its own.
     */
    private static double[] ratesByBisection(long[] capacities, List<Planned> planned, List<Integer> running) {
        double[] rates = new double[planned.size()];
        List<Integer> free = new ArrayList<>(running);
        while (!free.isEmpty()) {
            double low = 0;
            double high = 10;
            for (int step = 0; step < 50; step++) {
                double middle = (low + high) / 2;
                free.forEach(i -> rates[i] = middle);
                boolean fits = fits(capacities, planned, rates);
                low = fits ? middle : low;
                high = fits ? high : middle;
            }
            double level = low;
            free.forEach(i -> rates[i] = level);
            free.removeIf(i -> {
                double[] raised = rates.clone();
                raised[i] += 1e-9;
                return !fits(capacities, planned, raised);
            });
        }
        return rates;
    }

    private static boolean fits(long[] capacities, List<Planned> planned, double[] bytesPerMicro) {
        double[] load = new double[capacities.length];
        IntStream.range(0, planned.size())
                .forEach(i -> Arrays.stream(planned.get(i).links()).forEach(link -> load[link] += bytesPerMicro[i]));
        return IntStream.range(0, load.length).allMatch(link -> load[link] <= capacities[link] / 8e6 + 1e-12);
    }
}
