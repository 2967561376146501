package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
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
        Process driver = matinee(
                        List.of(), "run", Invocation.conf("directory"), "--live", "--jvms", "2", "--speed", "1")
                .start();
        List<ProcessHandle> nodes = List.of();
        try (BufferedReader notes = driver.errorReader()) {
            assertThat(notes.readLine()).contains("2 JVMs ready");
            nodes = driver.children().toList();
            assertThat(nodes).hasSize(2);

            if (killedOutright) {
                driver.toHandle().destroyForcibly();
            } else {
                driver.toHandle().destroy();
            }

            // A process that has ended has no command, even while it waits for a parent to collect it.
            nodes.forEach(node -> await().atMost(Duration.ofMinutes(1))
                    .until(() -> node.info().command().isEmpty()));
        } finally {
            driver.destroyForcibly();
            nodes.forEach(ProcessHandle::destroyForcibly);
        }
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
