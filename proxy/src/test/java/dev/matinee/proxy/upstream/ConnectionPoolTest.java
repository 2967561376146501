package dev.matinee.proxy.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Connections to a server that the test plays by hand. */
class ConnectionPoolTest {
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n";

    private final EventLoopGroup loops = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final CompletableFuture<InetAddress[]> slowName = new CompletableFuture<>();
    private final ConnectionPool pool = new ConnectionPool(new HostResolver(host -> slowName.join()));
    private ServerSocket server;

    @BeforeEach
    void listen() throws IOException {
        server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        server.setSoTimeout(30_000);
    }

    @AfterEach
    void close() throws IOException {
        server.close();
        loops.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    }

    private CompletableFuture<Integer> request(String host, Duration timeout) {
        UpstreamServer origin = new UpstreamServer(
                InetSocketAddress.createUnresolved(host, server.getLocalPort()),
                Optional.empty(),
                "origin",
                "",
                timeout);
        UpstreamRequest request = new UpstreamRequest(HttpMethod.GET, "/", new DefaultHttpHeaders(), Optional.empty());
        return CompletableFuture.supplyAsync(() -> pool.request(loops.next(), origin, request, true), loops)
                .thenCompose(answered -> answered)
                .thenCompose(upstream -> upstream.read()
                        .thenApply(end -> upstream.response().status().code()));
    }

    private static Socket answer(Socket connection, String response) throws IOException {
        BufferedReader lines =
                new BufferedReader(new InputStreamReader(connection.getInputStream(), StandardCharsets.US_ASCII));
        assertThat(lines.lines().takeWhile(line -> !line.isEmpty()).toList()).startsWith("GET / HTTP/1.1");
        connection.getOutputStream().write(response.getBytes(StandardCharsets.US_ASCII));
        return connection;
    }

    @ParameterizedTest
    @ValueSource(strings = {"x", "HTTP/1.1 500 Surplus\r\n", OK})
    void aConnectionWithSurplusBytesIsDropped(String surplus) throws IOException {
        CompletableFuture<Integer> first = request("127.0.0.1", Duration.ofMinutes(1));
        try (Socket connection = answer(server.accept(), OK + surplus)) {
            assertThat(first.join()).isEqualTo(200);
            assertThat(connection.getInputStream().read()).isEqualTo(-1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "HTTP/1.1 408 Idle\r\nContent-Length: 0\r\n\r\n"})
    void aRequestThatADeadIdleConnectionDoesNotAnswerIsSentAgain(String deadAnswer) throws IOException {
        Duration timeout = Duration.ofSeconds(deadAnswer.isEmpty() ? 2 : 60);
        CompletableFuture<Integer> first = request("127.0.0.1", timeout);
        try (Socket idle = answer(server.accept(), OK)) {
            first.join();
            CompletableFuture<Integer> second = request("127.0.0.1", timeout);
            answer(idle, deadAnswer);
            answer(server.accept(), OK).close();
            assertThat(second.join()).isEqualTo(200);
        }
    }

    @Test
    void aSlowLookupHoldsUpNoOtherRequestOfItsLoop() throws IOException {
        CompletableFuture<Integer> byName = request("slow.example", Duration.ofMinutes(1));
        CompletableFuture<Integer> byNumber = request("127.0.0.1", Duration.ofMinutes(1));
        answer(server.accept(), OK).close();
        assertThat(byNumber.join()).isEqualTo(200);
        slowName.complete(new InetAddress[] {InetAddress.getLoopbackAddress()});
        answer(server.accept(), OK).close();
        assertThat(byName.join()).isEqualTo(200);
    }
}
