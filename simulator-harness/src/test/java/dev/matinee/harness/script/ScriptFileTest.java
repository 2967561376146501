package dev.matinee.harness.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.animation.Clip;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.testkit.ScriptRunner;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A check never passes on a file that has not been played, and a rewrite loses nothing that its author wrote. */
class ScriptFileTest {
    private final Map<String, StepRunner> standing = new HashMap<>();

    @TempDir
    Path folder;

    private Path write(String text) throws IOException {
        return Files.writeString(folder.resolve("script.txt"), text);
    }

    private String rewritten(String text) throws IOException {
        Path file = write(text);
        ScriptRunner.rewrite(file);
        ScriptRunner.check(file);
        return Files.readString(file);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "---\n"})
    void indentedSettingsCountAndAreKept(String divider) throws IOException {
        String script = "servers {\n    count = 1\n}\n\tstore.policy = lru\n" + divider + "show\n";
        assertThat(rewritten(script)).isEqualTo(script + "    proxy-1 is up, in incarnation 1\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "servers.count = 2\n---\n"})
    void newSettingsMayFollowAClear(String firstSettings) throws IOException {
        String script = firstSettings + "clear\nservers {\n    count = 1\n}\n---\nshow\n";
        assertThat(rewritten(script)).isEqualTo(script + "    proxy-1 is up, in incarnation 1\n");
    }

    @Test
    void theLinesOfHelpAreATranscript() throws IOException {
        assertThat(rewritten("help\nhelp request\n")).contains("\n    request SERVER");
    }

    @Test
    void lineEndingsAndAByteOrderMarkAreKept() throws IOException {
        String script = "\uFEFFservers.count = 1\r\n---\r\nshow\r\n";
        assertThat(rewritten(script)).isEqualTo(script + "    proxy-1 is up, in incarnation 1\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ISO-8859-1", "UTF-16", "UTF-16LE"})
    void aFileInAnotherEncodingIsNotRewritten(String encoding) throws IOException {
        byte[] bytes = "# Café\nshow\n".getBytes(Charset.forName(encoding));
        Path file = Files.write(folder.resolve("script.txt"), bytes);

        assertThatThrownBy(() -> ScriptRunner.rewrite(file)).hasMessageContaining("plain UTF-8");
        assertThat(file).hasBinaryContent(bytes);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                                | has no command
            servers.count = 2                                 | has no command
            servers.cuont = 2                                 | servers.cuont
            servers { count = 2;show                          | script.txt:
            show proxy-1;clear;servers.cuont = 2              | servers.cuont
            idle;    request proxy-2 video=7 size=4 MB        | :2: an indented line is a transcript
            stop proxy-1;restart proxy-1 warm                 | :2: proxy-1 was stopped, which keeps no store
            """)
    void aWrongFileFailsItsCheck(String lines, String error) throws IOException {
        Path file = write(lines.replace(';', '\n'));
        assertThatThrownBy(() -> ScriptRunner.check(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(error);
    }

    @Test
    void aCommentAtTheEndIsACaption() {
        ScriptSession session = new ScriptSession("test", ScenarioSource.defaults(), ClusterOpener.inThisJvm());
        Clip clip = session.animate();
        new ScriptFile("test", "wait 1s\n# The moral.").play(session, (text, result) -> {});
        assertThat(clip.data().toString()).contains("note=The moral.");
    }

    @Test
    void standingServersAreNotTakenOverOnceTheirTraceIsGone() throws IOException {
        Path trace = Files.writeString(folder.resolve("trace.csv"), "time,video,size\n1,1,10\n2,2,10\n3,1,10\n");
        ScenarioSource settings = ScenarioSource.defaults().set("workload.trace=" + trace);
        assertThat(runOnStandingServers(settings, "request proxy-99 video=1")).isPresent();
        assertThat(runOnStandingServers(settings, "play 2")).isEmpty();

        Files.delete(trace);

        assertThat(runOnStandingServers(settings, "show").orElseThrow().message())
                .contains("trace.csv: no such file");
    }

    private Optional<LineResult.Failure> runOnStandingServers(ScenarioSource settings, String command) {
        try (ScriptJournal journal = new ScriptJournal(folder.resolve("journal"))) {
            ClusterOpener opener = new ClusterOpener(
                    (scenario, id) -> standing.computeIfAbsent(id, unused -> new LocalStepRunner(scenario)),
                    Optional.of(journal),
                    note -> {});
            return new ScriptSession("test", settings, opener).run(1, command).failure();
        }
    }
}
