package dev.matinee.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A client that keeps its connections open. */
public final class HttpTestClient {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private HttpTestClient() {}

    /** The fields are names and values in turn. */
    public static CompletableFuture<HttpResponse<byte[]>> start(String method, String url, String... fields) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url)).method(method, HttpRequest.BodyPublishers.noBody());
        return CLIENT.sendAsync(
                        (fields.length == 0 ? request : request.headers(fields)).build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .orTimeout(1, TimeUnit.MINUTES);
    }

    static HttpResponse<byte[]> send(HttpRequest.Builder request) {
        return CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .orTimeout(1, TimeUnit.MINUTES)
                .join();
    }

    static HttpResponse<byte[]> purge(ServingProxy proxy, String path, String... fields) {
        return start("PURGE", proxy.metricsUrl().replace("/metrics", path), fields)
                .join();
    }

    public static HttpResponse<byte[]> get(String url, String... fields) {
        return start("GET", url, fields).join();
    }

    static String header(HttpResponse<?> response, String name) {
        return response.headers().firstValue(name).orElse("");
    }

    public static double metric(String url, String name) {
        return new String(get(url).body(), StandardCharsets.UTF_8)
                .lines()
                .filter(line -> line.startsWith(name))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    /** Sends a request's first line and fields as they are, and returns the response's status. */
    static int statusOf(String url, String request) throws IOException {
        try (Socket socket = raw(url, request + "\r\n\r\n")) {
            return Integer.parseInt(
                    new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII).substring(9));
        }
    }

    /** Sends the text as it is, and leaves the answer to be read. */
    static Socket raw(String url, String text) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort());
        socket.setSoTimeout(60_000);
        socket.getOutputStream().write(text.getBytes(StandardCharsets.ISO_8859_1));
        return socket;
    }

    /**
     * Asks for a range of one of the three kinds, mostly near a slice's edge or the end, and returns which version
     * came.
     */
    public static int randomRange(String url, long length, long sliceBytes, Random random) {
        long span = random.nextLong(1, 3 * sliceBytes);
        long edge = sliceBytes * (length / sliceBytes - random.nextLong(Math.min(40, length / sliceBytes)));
        long from = Math.max(
                0,
                random.nextInt(3) == 0
                        ? length - span
                        : edge - random.nextLong(random.nextBoolean() ? 3 : sliceBytes) - 1);
        String range = from == length - span
                ? (random.nextBoolean() ? "-" + span : from + "-")
                : from + "-" + (from + span - 1);
        long to = Math.min(length, from + span);

        HttpResponse<byte[]> response = get(url, "Range", "bytes=" + range);

        assertThat(header(response, "Content-Range"))
                .as(range)
                .isEqualTo("bytes " + from + "-" + (to - 1) + "/" + length);
        int version = Integer.parseInt(header(response, "ETag").replaceAll("\\D", ""));
        assertThat(Arrays.mismatch(response.body(), FakeOrigin.bytes(version, from, to)))
                .as(range)
                .isEqualTo(-1);
        return version;
    }
}
