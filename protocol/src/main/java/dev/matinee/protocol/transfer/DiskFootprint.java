package dev.matinee.protocol.transfer;

/** The space that an object takes in the disk cache of {@code matinee serve}, which a simulation can count too. */
public final class DiskFootprint {
    private static final long BLOCK_BYTES = 4096;

    private DiskFootprint() {}

    /**
     * Returns what an object counts against the capacity: its bytes in whole blocks, and a block for its description.
     */
    public static long of(long bytes) {
        return (bytes + 2 * BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
    }
}
