package dev.matinee.proxy.cache;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Limits the disk space that spooled responses take together. A response is spooled when it is longer than one slice
 * and the origin sends it whole: it is written to one temporary file, which is cut into slices afterwards. That file is
 * outside the store's capacity, so it needs a limit of its own. The slices that are read ahead have a budget of the
 * same kind. Any thread may use this class.
 */
public final class SpoolBudget {
    private final long limitBytes;
    private final AtomicLong reservedBytes = new AtomicLong();

    public SpoolBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** Returns whether this many bytes would fit if nothing else were spooled. */
    boolean couldHold(long bytes) {
        return bytes <= limitBytes;
    }

    /** Reserves all of these bytes or none, and returns whether they were reserved. */
    public boolean tryReserve(long bytes) {
        boolean fits = reservedBytes.addAndGet(bytes) <= limitBytes;
        if (!fits) {
            release(bytes);
        }
        return fits;
    }

    public void release(long bytes) {
        reservedBytes.addAndGet(-bytes);
    }
}
