package dev.matinee.proxy.disk;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/** Hears of every write to the cache that fails. It logs the first of an outage, and says when room must be made. */
public final class DiskHealth {
    /** An outage is over when no write has failed for this long. */
    private static final long OUTAGE_NANOS = TimeUnit.MINUTES.toNanos(1);

    /** The writes that were under way fail together, and must not each cost the cache more slices. */
    private static final long EVICTION_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** The system's message may be in another language, so a disk with less room than this counts as full too. */
    private static final long FULL_BYTES = 1 << 16;

    private static final Pattern NO_ROOM = Pattern.compile("(?i)no space left|quota exceeded|not enough space");

    private final LongSupplier usableBytes;
    private Runnable onFull = () -> {};
    private long failures;
    private long lastFailureNanos;
    private long lastEvictionNanos = System.nanoTime() - EVICTION_GAP_NANOS;
    private String latestProblem = "";

    DiskHealth(LongSupplier usableBytes) {
        this.usableBytes = usableBytes;
    }

    /** Sets what has slices evicted when the disk is full. It must not block. */
    public synchronized void whenFull(Runnable evict) {
        onFull = evict;
    }

    public synchronized void onWriteFailed(IOException cause) {
        boolean isFull =
                NO_ROOM.matcher(String.valueOf(cause.getMessage())).find() || usableBytes.getAsLong() < FULL_BYTES;
        latestProblem = isFull
                ? "the disk is full, so slices are evicted before the capacity is reached"
                : "the cache cannot be written to: " + cause;
        if (problem().isEmpty()) {
            LoggerFactory.getLogger(DiskHealth.class).warn(latestProblem);
        }
        failures++;
        lastFailureNanos = System.nanoTime();
        if (isFull && lastFailureNanos - lastEvictionNanos >= EVICTION_GAP_NANOS) {
            lastEvictionNanos = lastFailureNanos;
            onFull.run();
        }
    }

    /** Returns what is wrong with the disk, if a write has failed lately. */
    public synchronized Optional<String> problem() {
        return Optional.of(latestProblem)
                .filter(text -> failures > 0 && System.nanoTime() - lastFailureNanos < OUTAGE_NANOS);
    }

    public synchronized long failures() {
        return failures;
    }
}
