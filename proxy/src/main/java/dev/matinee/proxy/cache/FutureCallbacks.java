package dev.matinee.proxy.cache;

import io.netty.channel.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Attaches callbacks to a future in such a way that no exception is lost in a dependent future that nobody reads. */
public final class FutureCallbacks {
    private static final Logger LOG = LoggerFactory.getLogger(FutureCallbacks.class);

    private FutureCallbacks() {}

    /**
     * Runs one of the two callbacks on the executor when the future completes. If a callback throws, the exception is
     * logged as a bug and passed to {@code onFailure}.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    public static <T> void then(
            CompletableFuture<T> future, Executor executor, Consumer<T> onValue, Consumer<Throwable> onFailure) {
        future.whenCompleteAsync(
                (value, failure) -> {
                    try {
                        if (failure == null) {
                            onValue.accept(value);
                        } else {
                            onFailure.accept(failure);
                        }
                    } catch (RuntimeException e) {
                        LOG.error("This is a fault in Matinee itself", e);
                        onFailure.accept(e);
                    }
                },
                executor);
    }

    /** Returns an executor that runs a task at once if called on the loop's thread, and otherwise queues it there. */
    public static Executor on(EventLoop loop) {
        return work -> {
            if (loop.inEventLoop()) {
                work.run();
            } else {
                loop.execute(work);
            }
        };
    }
}
