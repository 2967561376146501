package dev.matinee.node.host;

/** Notices that the heap is nearly full, so that a run can be ended before the JVM is. */
final class HeapGuard {
    /** Beyond this share the collector would run so often that the other nodes could take this one for dead. */
    private static final double MAX_LIVE_SHARE = 0.8;

    /** Garbage may account for the rest, and is collected to find out. */
    private static final double MAX_USED_SHARE = 0.9;

    private HeapGuard() {}

    static boolean isNearlyFull() {
        return usedShare() >= MAX_USED_SHARE && isNearlyFullOfLiveObjects();
    }

    private static synchronized boolean isNearlyFullOfLiveObjects() {
        // Another thread may have collected while this one waited.
        if (usedShare() >= MAX_USED_SHARE) {
            System.gc();
        }
        return usedShare() > MAX_LIVE_SHARE;
    }

    private static double usedShare() {
        Runtime runtime = Runtime.getRuntime();
        return (double) (runtime.totalMemory() - runtime.freeMemory()) / runtime.maxMemory();
    }

    static String advice() {
        return "the run's servers need more than the " + (Runtime.getRuntime().maxMemory() >> 20)
                + " MiB of a node's heap. Use more JVMs, or allow more, as in MATINEE_NODE_OPTS=-Xmx1g";
    }
}
