package dev.matinee.harness.trace;

import dev.matinee.harness.trace.block.RequestBlock;
import java.util.function.Consumer;

/** Requests in time order that can be gone through any number of times: a whole trace, or a sample of one. */
public interface RequestSource {
    /**
     * Passes each block to the consumer as it is read, and stores none. This is the fastest way to read, but a source
     * may refuse it or give up half way.
     *
     * @return true if all requests were passed on. If false, the caller must discard any blocks that it was given, and
     *     start again with {@link #blocks()}.
     */
    default boolean tryStream(Consumer<RequestBlock> blocks) {
        return false;
    }

    /** Returns the blocks, which can be iterated any number of times. The first use may read and store them all. */
    Iterable<RequestBlock> blocks();
}
