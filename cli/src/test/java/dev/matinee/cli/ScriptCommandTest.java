package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code matinee script} on files. */
class ScriptCommandTest {
    private static final String COMMANDS = """
            servers.count = 1
            ---
            # A miss.
            request proxy-1 video=7 size=4kB
            """;
    private static final String ANSWER =
            "    proxy-1 -> client Answer requestId=1 outcome=DOWNLOAD_HOME cachedBytes=0\n";

    @TempDir
    Path folder;

    private String write(String text) throws IOException {
        return Files.writeString(folder.resolve("script.txt"), text).toString();
    }

    @Test
    void playsChecksAndRewritesAFile() throws IOException {
        String file = write(COMMANDS + "    an old transcript\n");
        assertThat(Invocation.of("script", file).out()).isEqualTo(COMMANDS + ANSWER);

        Invocation check = Invocation.of("script", file, "--check");
        assertThat(check.status()).isEqualTo(1);
        assertThat(check.out()).contains("\n-    an old transcript\n+" + ANSWER);

        assertThat(Invocation.of("script", file, "--rewrite").status()).isZero();
        assertThat(Path.of(file)).hasContent(COMMANDS + ANSWER);
        assertThat(Invocation.of("script", file, "--check").status()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"reqest proxy-1, no command", "'    settle', at the margin", "crash proxy-7, no server is called"})
    void aWrongLineIsNamedAndTheFileIsLeftAlone(String line, String error) throws IOException {
        String file = write(COMMANDS + line + "\n");
        Invocation rewrite = Invocation.of("script", file, "--rewrite");
        assertThat(rewrite.status()).isEqualTo(2);
        assertThat(rewrite.err()).contains("script.txt:5: ", error);
        assertThat(Path.of(file)).hasContent(COMMANDS + line);
    }

    @Test
    void aFailedAssertionEndsWithStatusOne() throws IOException {
        Invocation script = Invocation.of("script", write(COMMANDS + "idle\n"), "--set", "servers.count=2");
        assertThat(script.status()).isEqualTo(1);
        assertThat(script.err()).contains("script.txt:5: the servers are not idle");
    }

    @Test
    void aScenarioGivesTheServersAndTheWorkload() throws IOException {
        Invocation script =
                Invocation.of("script", write("play 50\nshow proxy-6\n"), "--scenario", Invocation.conf("failover"));
        assertThat(script.out()).contains("played 50 requests", "proxy-6 holds ");
        assertThat(script.err()).contains("the scenario's own script is left out");
    }

    @Test
    void jsonHasALineForEachLineWithItsEventsInParts() throws IOException {
        List<String> lines =
                Invocation.of("script", write(COMMANDS), "--json").out().lines().toList();
        assertThat(lines).hasSize(4);
        JsonNode answer = new ObjectMapper().readTree(lines.get(3));
        assertThat(answer.get("ok").asBoolean()).isTrue();
        assertThat(answer.at("/transcript/0").asText()).isEqualTo(ANSWER.strip());
        assertThat(answer.at("/events/0/fields/outcome").asText()).isEqualTo("DOWNLOAD_HOME");
        assertThat(answer.at("/events/0/fields/requestId").isNumber()).isTrue();
    }

    @Test
    void thePageOfALongScriptHasABoundedSize() throws IOException {
        String file = write("servers.count = 8\n---\n"
                + IntStream.range(0, 600)
                        .mapToObj(video -> "request proxy-1 size=4 video=" + video + "\nsettle\n")
                        .collect(Collectors.joining()));
        assertThat(Invocation.of("script", file, "--out", folder.resolve("out").toString())
                        .status())
                .isZero();
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .contains("\"cut\":true")
                .hasSizeLessThan(3_000_000);
    }
}
