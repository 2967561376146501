package dev.matinee.harness.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.script.ClusterOpener;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.script.ScriptSession;
import dev.matinee.harness.script.ScriptSite;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every test script and every lesson has the same transcript on three real JVMs as in one. */
class LiveScriptsIT {
    private static final List<String> NOTES = new ArrayList<>();
    private static final ScriptSite SITE = NodeScriptSite.onChildren(3, NOTES::add);

    @AfterAll
    static void endJvms() {
        SITE.close();
    }

    @ParameterizedTest
    @MethodSource("dev.matinee.harness.protocols.ProtocolScriptsTest#scripts")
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
