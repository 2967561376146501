package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.matinee.node.Endpoint;
import dev.matinee.node.Node;
import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The runnable jar, as separate processes. */
class JarIT {

    @Test
    void oneSeedGivesTheSameBytesInTwoJvmsAndAnotherSeedDoesNot() throws Exception {
        Invocation first = Invocation.of(lossyRun("1", "-Duser.language=en"));
        Invocation second = Invocation.of(lossyRun("1", "-Duser.language=tr", "-XX:TieredStopAtLevel=1"));
        Invocation other = Invocation.of(lossyRun("2"));

        assertThat(second.out()).isEqualTo(first.out());
        assertThat(other.json().findValue("digest")).isNotEqualTo(first.json().findValue("digest"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noNodeOutlivesItsDriver(boolean killedOutright) throws Exception {
        List<ProcessHandle> nodes = List.of();
        try (Program driver = new Program(
                matinee(List.of(), "run", Invocation.conf("directory"), "--live", "--jvms", "2", "--speed", "1"))) {
            driver.awaitLine("2 JVMs ready");
            nodes = driver.handle().children().toList();
            assertThat(nodes).hasSize(2);

            if (killedOutright) {
                driver.handle().destroyForcibly();
            } else {
                driver.handle().destroy();
            }

            // A process that has ended has no command, even while it waits for a parent to collect it.
            nodes.forEach(node -> await().atMost(Duration.ofMinutes(1))
                    .until(() -> node.info().command().isEmpty()));
        } finally {
            nodes.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void aNodeWithTlsServesADriverWithItsKeyAndNobodyWithout(@TempDir Path folder) throws Exception {
        String store = folder.resolve("cluster.p12").toString();
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Invocation.of(new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=matinee",
                "-keystore",
                store,
                "-storepass",
                "secret"));
        try (Program node = new Program(withTls(store, "node", "--port", "0", "--http-port", "0"))) {
            String address = Endpoint.hostAndPort(node.awaitLine(Node.LISTENING));

            Invocation run = Invocation.of(withTls(
                    store,
                    "run",
                    Invocation.conf("directory"),
                    "--json",
                    "--set=warm-up=0",
                    "--set=duration=5m",
                    "--live",
                    "--nodes",
                    address));

            assertThat(run.json().findValue("requests").asInt()).isPositive();
            assertThatThrownBy(() -> talkWithoutAKey(store, address)).isInstanceOf(IOException.class);
        }
    }

    /** It trusts the node, so only the node's own check can end the connection. */
    private static void talkWithoutAKey(String store, String address) throws Exception {
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(KeyStore.getInstance(new File(store), "secret".toCharArray()));
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        try (Socket socket =
                tls.getSocketFactory().createSocket(Endpoint.LOOPBACK, Integer.parseInt(address.split(":")[1]))) {
            socket.setSoTimeout(30_000);
            if (socket.getInputStream().read() < 0) {
                throw new IOException("closed by the node");
            }
        } catch (SocketTimeoutException accepted) {
            throw new AssertionError("the node kept a connection that showed no certificate", accepted);
        }
    }

    private static ProcessBuilder withTls(String store, String... args) {
        ProcessBuilder command = matinee(List.of(), args);
        command.command().addAll(List.of("--key-store", store, "--trust-store", store));
        command.environment().put("MATINEE_TLS_PASSWORD", "secret");
        return command;
    }

    private static ProcessBuilder lossyRun(String seed, String... jvmOptions) {
        String changes = "network={loss=0.1, jitter=5ms}";
        return matinee(
                List.of(jvmOptions), "run", Invocation.conf("directory"), "--json", "--seed", seed, "--set", changes);
    }

    private static ProcessBuilder matinee(List<String> jvmOptions, String... args) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(jvmOptions);
        command.addAll(List.of("-jar", System.getProperty("matinee.jar")));
        command.addAll(List.of(args));
        return new ProcessBuilder(command);
    }
}
