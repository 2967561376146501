package dev.matinee.harness.replay;

import dev.matinee.harness.engine.DaemonThreads;
import dev.matinee.harness.trace.RequestSource;
import dev.matinee.harness.trace.block.RequestBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Passes the blocks of a trace to several consumers, which share the work of reading it.
 *
 * <p>The calling thread reads the trace. Each consumer is tied to one single-threaded worker, so it sees the blocks in
 * order and needs no locks, and the results do not depend on the number of threads. An instance makes one pass.
 */
public final class BlockPipeline<T extends Consumer<RequestBlock>> {
    /** How many blocks the reader may be ahead of the slowest consumer. This bounds the memory that blocks take. */
    private static final int BLOCKS_AHEAD = 16;

    private final List<T> consumers;
    private final List<ExecutorService> workers;
    private final DoubleConsumer progress;
    private final Deque<Future<?>> pendingTasks = new ArrayDeque<>();

    private BlockPipeline(List<T> consumers, int threads, DoubleConsumer progress) {
        this.consumers = consumers;
        this.workers = Stream.generate(() -> Executors.newSingleThreadExecutor(DaemonThreads.named("store")))
                .limit(Math.min(threads, consumers.size()))
                .toList();
        this.progress = progress;
    }

    /**
     * Passes every block to new consumers, and returns them.
     *
     * <p>The first attempt streams the trace, keeping none of it. If that fails, as when a row turns out to be out of
     * time order, the pass starts again on the stored trace, with new consumers again.
     */
    public static <T extends Consumer<RequestBlock>> List<T> run(
            RequestSource source, Supplier<List<T>> newConsumers, int threads, DoubleConsumer progress) {
        return new BlockPipeline<>(newConsumers.get(), threads, progress)
                .runPass(source::tryStream)
                .or(() -> new BlockPipeline<>(newConsumers.get(), threads, progress).runPass(blocks -> {
                    source.blocks().forEach(blocks);
                    return true;
                }))
                .orElseThrow();
    }

    /**
     * Makes one pass, and returns the consumers, or empty if the source gave up.
     *
     * @param source passes each block to the given consumer, and returns whether it reached the end of the trace
     */
    private Optional<List<T>> runPass(Predicate<Consumer<RequestBlock>> source) {
        try {
            if (!source.test(this::submitBlock)) {
                return Optional.empty();
            }
            awaitAllBut(0);
            return Optional.of(consumers);
        } finally {
            workers.forEach(ExecutorService::shutdownNow);
        }
    }

    private void submitBlock(RequestBlock block) {
        for (int i = 0; i < consumers.size(); i++) {
            T consumer = consumers.get(i);
            pendingTasks.add(workers.get(i % workers.size()).submit(() -> consumer.accept(block)));
        }
        awaitAllBut(BLOCKS_AHEAD * consumers.size());
        progress.accept(block.progress());
    }

    /** Waits for the oldest tasks until at most this many are pending, and rethrows the failure of any of them. */
    private void awaitAllBut(int tasks) {
        while (pendingTasks.size() > tasks) {
            DaemonThreads.await(pendingTasks.remove(), Integer.MAX_VALUE, () -> {});
        }
    }
}
