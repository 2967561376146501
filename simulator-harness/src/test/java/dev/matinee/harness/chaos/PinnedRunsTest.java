package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.node.status.JsonWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds the digest and every metric of some short runs with faults to what they were. A scenario must keep its digest
 * in every later release, and these runs reach the policies and fallbacks that the released scenarios do not. The test
 * says that something has changed, not what is right. After a deliberate change, {@code -Dmatinee.rewrite=true} pins
 * anew.
 */
class PinnedRunsTest {
    private static final Path PINS =
            Path.of(System.getProperty("matinee.root"), "simulator-harness/src/test/pinned-runs.txt");

    @BeforeAll
    static void rewriteIfAsked() throws IOException {
        if (Boolean.getBoolean("matinee.rewrite")) {
            Files.write(
                    PINS,
                    pins().map(pin -> pinOf(pin.substring(pin.indexOf(' ') + 1)))
                            .toList());
        }
    }

    /** A line has the checksum, the chaos seed, the name of a shipped scenario, and then keys to set. */
    static Stream<String> pins() throws IOException {
        return Files.readAllLines(PINS).stream();
    }

    @ParameterizedTest
    @MethodSource("pins")
    void theRunIsAsItWas(String pin) {
        assertThat(pinOf(pin.substring(pin.indexOf(' ') + 1))).isEqualTo(pin);
    }

    private static String pinOf(String run) {
        List<String> words = List.of(run.split(" "));
        ChaosCase chaosCase = ChaosCase.of(
                TestScenarios.source(words.get(1)).setAll(words.subList(2, words.size())),
                Long.parseLong(words.get(0)),
                true);
        Scenario scenario =
                Scenario.read(chaosCase.with("audit=true").settings(), new TraceCache(note -> {}), note -> {});
        RunSummary summary = RunDriver.runWithoutBaseline(scenario);
        assertThat(summary.failures()).isEmpty();
        CRC32C checksum = new CRC32C();
        checksum.update(
                (summary.digest() + JsonWriter.line(summary.metrics().asMap())).getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().toHexDigits((int) checksum.getValue()) + " " + run;
    }
}
