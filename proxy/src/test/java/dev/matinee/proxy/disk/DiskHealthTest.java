package dev.matinee.proxy.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only a disk that is full costs the cache its slices. */
class DiskHealthTest {
    @ParameterizedTest
    @CsvSource({"No space left on device, 1000000, 1", "Kein Speicherplatz, 0, 1", "Too many open files, 1000000, 0"})
    void aFailedWriteIsReportedAndEvictsIfThereIsNoRoom(String message, long usableBytes, int evictions) {
        AtomicInteger evicted = new AtomicInteger();
        DiskHealth health = new DiskHealth(() -> usableBytes);
        health.whenFull(evicted::incrementAndGet);
        assertThat(health.problem()).isEmpty();
        health.onWriteFailed(new IOException(message));
        assertThat(evicted).hasValue(evictions);
        assertThat(health.problem().orElseThrow()).contains(evictions == 0 ? message : "the disk is full");
    }
}
