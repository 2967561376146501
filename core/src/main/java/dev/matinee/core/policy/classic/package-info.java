/**
 * The well-known replacement policies, applied to whole videos of different sizes. They are the baselines against which
 * the papers' policies are compared.
 *
 * <p>Read {@link EvictingStore} first. It admits every miss, and leaves the choice of victims to a subclass:
 *
 * <ul>
 *   <li>{@link QueueStore} (LRU and FIFO), {@link SieveStore} and {@link S3FifoStore} keep videos in one or more
 *       {@link VideoQueue}s.
 *   <li>{@link PriorityStore} evicts the lowest priority in a {@link VideoHeap}. {@link LfuStore}, {@link GdsfStore}
 *       and {@link BeladyStore} differ only in how they compute the priority.
 *   <li>{@link SizeStore} evicts the largest or the smallest video.
 * </ul>
 *
 * <p>{@link TinyLfuStore} stands apart, because it may reject a video on the evidence of its {@link CountMinSketch}.
 * {@link SlotIndex} finds a video by its id in the arrays of a {@code VideoQueue}. {@link VideoHeap} is public because
 * the segment stores use it too.
 *
 * <p>Every store but {@link BeladyStore} can be saved and restored exactly. {@link ClassicStores} lists the records.
 */
@Internal
@NullMarked
package dev.matinee.core.policy.classic;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
