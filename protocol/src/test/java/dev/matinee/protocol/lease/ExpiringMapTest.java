package dev.matinee.protocol.lease;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Checks that the map keeps its entries for long enough, and that its size stays bounded. */
class ExpiringMapTest {

    @Test
    void keepsUnexpiredAndLatestEntriesAndDropsTheRest() {
        ExpiringMap<Integer, String> map = new ExpiringMap<>();
        map.put(-1, "long-lived", 0, 1_000_000);
        IntStream.range(0, 100_000).forEach(now -> map.put(now, "brief", now, now + 10));

        assertThat(map.get(-1)).isEqualTo("long-lived");
        assertThat(map.get(99_500)).isEqualTo("brief");
        assertThat(map.size()).isLessThan(2000);
    }

    @Test
    void aRestoredMapDropsTheSameEntriesAsItsOriginal() {
        ExpiringMap<Integer, String> original = new ExpiringMap<>();
        IntStream.range(0, 3000).forEach(now -> original.put(now, "value " + now, now, now + now % 7 * 500L));
        ExpiringMap<Integer, String> restored = new ExpiringMap<>();
        original.entries().forEach(entry -> restored.restore(entry.key(), entry.value(), entry.untilMicros()));

        for (int now = 3000; now < 3500; now++) {
            original.put(now, "later", now, now);
            restored.put(now, "later", now, now);
        }

        for (int key = 0; key < 3500; key++) {
            assertThat(restored.get(key)).isEqualTo(original.get(key));
        }
    }
}
