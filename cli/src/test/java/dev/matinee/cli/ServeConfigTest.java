package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.settings.Settings;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.proxy.server.ServeOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The configuration file of {@code serve}, and the failures of {@code purge}. */
class ServeConfigTest {
    @TempDir
    Path folder;

    @Test
    void aChildGetsTheFilesKeysWithoutReadingIt() throws IOException {
        Path file = Files.writeString(folder.resolve("serve.conf"), """
serve { origin = "http://localhost:1", cache-dir = kept, rules = [{ path = "*.ts", lifetime = 1d }] }
servers.capacity = 1GB
""");
        ProxyOptions parent = CommandLine.populateCommand(new ProxyOptions(), "--config=" + file, "--capacity=2GB");
        List<String> arguments = ProxyOptions.argumentsFor(parent.source().resolve());
        Files.delete(file);
        Settings child = CommandLine.populateCommand(new ProxyOptions(), arguments.toArray(String[]::new))
                .source()
                .resolve();
        ServeOptions options =
                ProxyOptions.toServeOptions(child, 2, new InetSocketAddress(0), Endpoint.loopback(), List.of());
        assertThat(options.folder()).isEqualTo(folder.resolve("kept/proxy-2"));
        assertThat(options.topology().capacityBytes()).isEqualTo(2_000_000_000);
        assertThat(options.settings().get("serve.rules").asList()).hasSize(1);
        assertThat(options.settings().get("store.policy").asText()).isEqualTo("lru");
    }

    @Test
    void portsThatOverlapAreRefused() {
        Invocation result = Invocation.of("serve", "--jvms=3", "--port=8080", "--metrics-port=8082");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("overlaps");
    }

    @Test
    void aPurgeThatGetsNoAnswerMayHaveHappened() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<Invocation> purge = CompletableFuture.supplyAsync(
                    () -> Invocation.of("purge", "/a", "--admin=127.0.0.1:" + server.getLocalPort()));
            try (Socket connection = server.accept()) {
                connection.shutdownOutput();
                assertThat(purge.join().status()).isEqualTo(3);
                assertThat(purge.join().err()).contains("may not have happened");
            }
        }
    }
}
