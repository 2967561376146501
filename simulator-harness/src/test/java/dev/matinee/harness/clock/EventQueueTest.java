package dev.matinee.harness.clock;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The lanes, the heap and the remembered next event together keep the order of a plain sorted list. */
class EventQueueTest {
    private record Planned(long atMicros, int number) {}

    @Test
    void eventsRunByTimeAndThenInTheOrderOfAdding() {
        Random random = new Random(1);
        EventQueue clock = new EventQueue();
        TreeMap<Planned, EventQueue.Event> pending =
                new TreeMap<>(Comparator.comparingLong(Planned::atMicros).thenComparingInt(Planned::number));
        List<Planned> ran = new ArrayList<>();
        for (int number = 0; number < 30_000; number++) {
            long delayMicros = random.nextInt(random.nextBoolean() ? 4 : 2000);
            Planned planned = new Planned(clock.nowMicros() + delayMicros, number);
            Runnable action = () -> ran.add(planned);
            pending.put(
                    planned,
                    random.nextBoolean() ? clock.at(planned.atMicros(), action) : clock.after(delayMicros, action));
            assertThat(clock.nextMicros()).isEqualTo(pending.firstKey().atMicros());
            if (random.nextInt(5) == 0) {
                (random.nextBoolean() ? pending.pollFirstEntry() : pending.pollLastEntry())
                        .getValue()
                        .cancel();
            }
            if (random.nextInt(3) == 0) {
                clock.runUntil(clock.nowMicros() + random.nextInt(3));
                Map<Planned, EventQueue.Event> due = pending.headMap(new Planned(clock.nowMicros(), Integer.MAX_VALUE));
                assertThat(ran).isEqualTo(List.copyOf(due.keySet()));
                due.clear();
                ran.clear();
            }
        }
    }
}
