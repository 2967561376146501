package dev.matinee.harness.protocols;

import dev.matinee.harness.testkit.ScriptRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Plays the protocols' test scripts and the lessons, and compares what the servers do with what each file expects.
 * After a deliberate change, {@code -Dmatinee.rewrite=true} rewrites the transcripts, for review in the diff.
 */
class ProtocolScriptsTest {
    private static final Path ROOT = Path.of(System.getProperty("matinee.root"));

    static Stream<Path> scripts() throws IOException {
        return Stream.concat(
                        Files.walk(ROOT.resolve("protocol/src/test/scripts")), Files.walk(ROOT.resolve("conf/scripts")))
                .filter(Files::isRegularFile)
                .sorted();
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void theTranscriptIsAsWritten(Path script) {
        if (Boolean.getBoolean("matinee.rewrite")) {
            ScriptRunner.rewrite(script);
        }
        ScriptRunner.check(script);
    }
}
