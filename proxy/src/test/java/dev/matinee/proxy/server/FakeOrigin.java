package dev.matinee.proxy.server;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An origin whose files are made up as they are sent, so that they can be any size and change at any moment. */
public final class FakeOrigin implements AutoCloseable {
    /** One file, and how it is served. */
    public static final class OriginFile {
        final long length;
        final Map<String, String> fields = new ConcurrentHashMap<>(Map.of("Cache-Control", "max-age=600"));
        public volatile int version = 1;
        volatile boolean ranges = true;
        volatile boolean chunked;
        volatile boolean tagged = true;

        /** A response stops before this byte until the gate is opened. */
        public volatile long gateAt = -1;

        /** The next response that reaches this byte breaks off before it. */
        volatile long breakAt = -1;

        /** If it is not zero, every request gets this status, with a short body. */
        volatile int status;

        /** The next request for a range that starts here gets a 503. */
        volatile long failAt = -1;

        /** Whether a response waits for the gate before its header. */
        volatile boolean gatesHeader;

        volatile boolean confirmsAnyTag;

        final CountDownLatch gate = new CountDownLatch(1);

        OriginFile(long length) {
            this.length = length;
        }

        OriginFile with(String name, String value) {
            fields.put(name, value);
            return this;
        }
    }

    public final List<Headers> requests = new CopyOnWriteArrayList<>();
    final List<String> queries = new CopyOnWriteArrayList<>();
    final AtomicLong bytesSent = new AtomicLong();
    private final Map<String, OriginFile> files = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    public FakeOrigin() throws IOException {
        this(HttpServer.create());
    }

    FakeOrigin(HttpServer unbound) throws IOException {
        server = unbound;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
        server.setExecutor(threads);
        server.createContext("/", this::answer);
        server.start();
    }

    public static byte[] bytes(int version, long from, long to) {
        byte[] bytes = new byte[(int) (to - from)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) ((((from + i) * 0x9E3779B97F4A7C15L) >>> 56) + version);
        }
        return bytes;
    }

    int port() {
        return server.getAddress().getPort();
    }

    public String url() {
        return "http://127.0.0.1:" + port();
    }

    public OriginFile add(String path, long length) {
        files.put(path, new OriginFile(length));
        return files.get(path);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            Headers request = exchange.getRequestHeaders();
            requests.add(request);
            queries.add(String.valueOf(exchange.getRequestURI().getRawQuery()));
            OriginFile file = files.get(exchange.getRequestURI().getPath());
            if (file == null) {
                exchange.sendResponseHeaders(404, 4);
                exchange.getResponseBody().write("gone".getBytes(StandardCharsets.US_ASCII));
                return;
            }
            if (file.gatesHeader) {
                awaitGate(file);
            }
            if (!exchange.getRequestMethod().matches("GET|HEAD")) {
                echo(exchange, file);
            } else {
                answerRead(exchange, file);
            }
        }
    }

    /** Answers with the request's method and body, and takes any but OPTIONS as a change to the file. */
    private static void echo(HttpExchange exchange, OriginFile file) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        file.version += exchange.getRequestMethod().equals("OPTIONS") ? 0 : 1;
        exchange.getResponseHeaders().set("X-Method", exchange.getRequestMethod());
        exchange.sendResponseHeaders(file.status == 0 ? 200 : file.status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
    }

    private void answerRead(HttpExchange exchange, OriginFile file) throws IOException {
        Headers request = exchange.getRequestHeaders();
        // A client's language picks other bytes, as a later version does.
        int version = file.version + (request.containsKey("Accept-Language") ? 100 : 0);
        file.fields.forEach((name, lines) ->
                exchange.getResponseHeaders().put(name, lines.lines().toList()));
        if (file.tagged) {
            exchange.getResponseHeaders().set("ETag", "\"v" + version + "\"");
        }
        boolean failsOnce = String.valueOf(request.getFirst("Range")).startsWith("bytes=" + file.failAt + "-");
        if (file.status != 0 || failsOnce) {
            file.failAt = failsOnce ? -1 : file.failAt;
            exchange.sendResponseHeaders(failsOnce ? 503 : file.status, 2);
            exchange.getResponseBody().write("no".getBytes(StandardCharsets.US_ASCII));
        } else if (request.containsKey("If-None-Match")
                && (file.confirmsAnyTag || request.getFirst("If-None-Match").equals("\"v" + version + "\""))) {
            exchange.sendResponseHeaders(304, -1);
        } else {
            answerWithBody(exchange, file, version);
        }
    }

    private void answerWithBody(HttpExchange exchange, OriginFile file, int version) throws IOException {
        Matcher range = Pattern.compile("bytes=(\\d+)-(\\d+)")
                .matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
        boolean partial = file.ranges && range.matches();
        long from = partial ? Long.parseLong(range.group(1)) : 0;
        long to = partial ? Math.min(file.length, Long.parseLong(range.group(2)) + 1) : file.length;
        if (partial) {
            exchange.getResponseHeaders()
                    .set("Content-Range", "bytes " + (from < to ? from + "-" + (to - 1) : "*") + "/" + file.length);
        }
        exchange.sendResponseHeaders(
                partial ? (from < to ? 206 : 416) : 200, from >= to ? -1 : file.chunked ? 0 : to - from);
        for (long at = from; at < to; at += 4096) {
            breakOrWaitIfDue(exchange, file, at);
            bytesSent.addAndGet(Math.min(to - at, 4096));
            exchange.getResponseBody().write(bytes(version, at, Math.min(to, at + 4096)));
        }
    }

    private static void breakOrWaitIfDue(HttpExchange exchange, OriginFile file, long at) throws IOException {
        if (at == file.breakAt) {
            file.breakAt = -1;
            exchange.getResponseBody().flush();
            throw new IOException("the test breaks this response");
        }
        if (at == file.gateAt) {
            exchange.getResponseBody().flush();
            awaitGate(file);
        }
    }

    private static void awaitGate(OriginFile file) throws IOException {
        try {
            file.gate.await();
        } catch (InterruptedException e) {
            throw new IOException("the origin is closing", e);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
        server.stop(0);
    }
}
