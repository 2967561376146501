package dev.matinee.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.DoubleConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarConsumer;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * A progress bar on standard error, which appears only once the work has lasted two seconds. It accepts the fraction of
 * the work that is done, from 0 to 1.
 */
final class ProgressReporter implements DoubleConsumer, AutoCloseable {
    /**
     * Whether standard error is a terminal. The launcher script sets this property, because Java can only tell whether
     * standard input and output both are.
     */
    private static final boolean TERMINAL = Boolean.getBoolean("matinee.terminal");

    private static final Duration LONG_RUN = Duration.ofSeconds(2);
    private static final int REDRAW_MILLIS = TERMINAL ? 250 : 10_000;
    private static final int WIDTH = 79;

    private final String title;
    private final PrintWriter err;
    private long startNanos;
    /** The latest progress, or -1 before the first report. */
    private int percent = -1;

    private @Nullable ProgressBar bar;
    private volatile boolean closing;

    ProgressReporter(String title, PrintWriter err) {
        this.title = title;
        this.err = err;
    }

    @Override
    public void accept(double share) {
        if ((int) (share * 100) < percent) {
            // Another pass has begun. The old bar would estimate the time left from the wrong start.
            close();
            bar = null;
            closing = false;
            percent = -1;
        }
        if (percent < 0) {
            startNanos = System.nanoTime();
        }
        percent = (int) (share * 100);
        if (bar != null) {
            bar.stepTo(percent);
        } else if (System.nanoTime() - startNanos > LONG_RUN.toNanos()) {
            bar = new ProgressBarBuilder()
                    .setTaskName(title)
                    .setInitialMax(100)
                    .startsFrom(percent, LONG_RUN)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(REDRAW_MILLIS)
                    .continuousUpdate()
                    .setConsumer(new LinePrinter())
                    .build();
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            closing = true;
            bar.close();
        }
    }

    /** On a terminal, redraws one line and erases it at the end. Elsewhere, prints each update on a new line. */
    private final class LinePrinter implements ProgressBarConsumer {
        @Override
        public int getMaxRenderedLength() {
            return WIDTH;
        }

        @Override
        public void accept(String rendered) {
            if (!closing) {
                print(rendered);
            }
        }

        private void print(String line) {
            err.print(line + (TERMINAL ? "\r" : "\n"));
            err.flush();
        }

        @Override
        public void close() {
            if (TERMINAL) {
                print(" ".repeat(WIDTH));
            }
        }
    }
}
