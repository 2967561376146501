package dev.matinee.proxy.server;

import dev.matinee.core.BadInputException;
import dev.matinee.proxy.http.ByteRange;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes an access log in the combined format of Apache and nginx, with three more fields: the range that was sent, the
 * size of the whole file, and the cache status. A replay needs the first two to tell which slices were asked for.
 *
 * <p>Lines are buffered, and written by a thread of their own, so that a slow disk holds up no client. Each write
 * appends only whole lines, so several proxies can share a file. Any thread may use this class.
 */
final class AccessLogWriter {
    private static final Logger LOG = LoggerFactory.getLogger(AccessLogWriter.class);
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
    private static final Pattern UNSAFE = Pattern.compile("[^ -~]|[\"\\\\]");
    private static final long FLUSH_MILLIS = 200;

    /** Beyond this much, lines are dropped until the file takes them again. */
    private static final int MAX_BUFFERED_CHARS = 8 << 20;

    /** The status that nginx logs for a client that disconnected before the response began. */
    private static final int CLIENT_LEFT = 499;

    private final Path file;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("access-log", true));
    private final Future<?> flushing;
    private StringBuilder lines = new StringBuilder();
    private long droppedLines;

    /** Only the writing thread uses this. */
    private boolean failing;

    AccessLogWriter(Path file) {
        this.file = file;
        try {
            append("");
        } catch (IOException e) {
            throw new BadInputException("--access-log: cannot write " + file, e);
        }
        flushing = thread.scheduleWithFixedDelay(this::flush, FLUSH_MILLIS, FLUSH_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Buffers the line for one request. The bytes are those of the body that were sent. */
    void add(@Nullable SocketAddress client, HttpRequest request, ResponseSummary response, long bytes) {
        String line = (client instanceof InetSocketAddress address
                        ? address.getAddress().getHostAddress()
                        : "-")
                + " - - [" + TIME.format(Instant.now()) + "] "
                + quoted(request.method() + " " + request.uri() + " " + request.protocolVersion())
                + " " + (response.status() == 0 ? CLIENT_LEFT : response.status()) + " " + bytes + " "
                + quoted(request.headers().get(HttpHeaderNames.REFERER, "-")) + " "
                + quoted(request.headers().get(HttpHeaderNames.USER_AGENT, "-")) + " "
                + quoted(response.range().map(ByteRange::toRangeField).orElse("-")) + " "
                + (response.fileBytes().isPresent()
                        ? String.valueOf(response.fileBytes().getAsLong())
                        : "-") + " "
                + response.cacheStatus().map(CacheStatus::label).orElse("-") + "\n";
        synchronized (this) {
            if (lines.length() < MAX_BUFFERED_CHARS) {
                lines.append(line);
            } else {
                droppedLines++;
            }
        }
    }

    /**
     * Quotes the text, and escapes quotes, backslashes and unprintable characters so that no client can forge a line.
     */
    private static String quoted(String text) {
        return '"'
                + UNSAFE.matcher(text)
                        .replaceAll(unsafe -> String.format(
                                Locale.ROOT, "\\\\x%02X", (int) unsafe.group().charAt(0)))
                + '"';
    }

    /** Writes the buffered lines. If that fails, they are dropped with one warning per outage, and serving goes on. */
    private void flush() {
        StringBuilder taken;
        long dropped;
        synchronized (this) {
            taken = lines;
            dropped = droppedLines;
            lines = new StringBuilder();
            droppedLines = 0;
        }
        if (dropped > 0) {
            LOG.warn("{} was too slow, and lacks {} lines", file, dropped);
        }
        try {
            if (!taken.isEmpty()) {
                append(taken.toString());
                failing = false;
            }
        } catch (IOException e) {
            if (!failing) {
                LOG.warn("Cannot write {}: {}", file, e.toString());
            }
            failing = true;
        }
    }

    /** Writes the last lines, and waits up to two seconds for that. */
    void close() {
        flushing.cancel(false);
        CompletableFuture.runAsync(this::flush, thread)
                .completeOnTimeout(null, 2, TimeUnit.SECONDS)
                .join();
    }

    /** Opens the file for each write, so that the log can be rotated without a signal to the proxy. */
    private void append(String text) throws IOException {
        try (OutputStream out = new FileOutputStream(file.toFile(), true)) {
            out.write(text.getBytes(StandardCharsets.US_ASCII));
        }
    }
}
