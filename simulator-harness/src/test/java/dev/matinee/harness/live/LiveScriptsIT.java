package dev.matinee.harness.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.script.ClusterOpener;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.script.ScriptSession;
import dev.matinee.harness.script.ScriptSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The test scripts and the lessons have the same transcripts on three real JVMs as in one. */
class LiveScriptsIT {
    private static final Path ROOT = Path.of(System.getProperty("matinee.root"));
    private static final List<String> NOTES = new ArrayList<>();
    private static final ScriptSite SITE = NodeScriptSite.onChildren(3, NOTES::add);

    @AfterAll
    static void endJvms() {
        SITE.close();
    }

    /**
     * Each step of a server is a round trip to another JVM, so the scripts with thousands of steps are left out.
     */
    static Stream<Path> shortScripts() throws IOException {
        Pattern longCommand = Pattern.compile("^play \\d{3}|settle \\d{3,}m$", Pattern.MULTILINE);
        return Stream.concat(
                        Files.walk(ROOT.resolve("protocol/src/test/scripts")), Files.walk(ROOT.resolve("conf/scripts")))
                .filter(Files::isRegularFile)
                .filter(file -> !longCommand.matcher(contentOf(file.toFile())).find())
                .sorted();
    }

    @ParameterizedTest
    @MethodSource("shortScripts")
    void theTranscriptIsAsWritten(Path file) {
        ScriptFile script = ScriptFile.read(file);
        NOTES.clear();
        ScriptSession session = new ScriptSession(
                script.name(), ScenarioSource.defaults(), new ClusterOpener(SITE, Optional.empty(), note -> {}));
        List<String> actual = new ArrayList<>();
        assertThat(script.play(session, (text, result) -> actual.addAll(ScriptFile.withTranscript(text, result))))
                .isEmpty();
        assertThat(script.diffTo(actual)).isEmpty();
        assertThat(NOTES.stream()
                        .map(note -> note.substring(note.indexOf(" runs on ")))
                        .distinct())
                .hasSize(Math.min(3, session.serverNames().size()));
    }
}
