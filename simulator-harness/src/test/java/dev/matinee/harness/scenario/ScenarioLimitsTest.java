package dev.matinee.harness.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests that a scenario beyond a limit of size or nesting is refused by naming the limit, however it gets there. */
class ScenarioLimitsTest {
    @TempDir
    Path folder;

    static Stream<Arguments> scenariosOverALimit() {
        return Stream.of(
                overLimit("lists", "expect = " + "[".repeat(3000) + "]".repeat(3000), "100 levels of nesting"),
                overLimit("objects", "a {\n".repeat(3000) + "}".repeat(3000), ":101: the scenario has more than"),
                overLimit("a dotted key", "a.".repeat(3000) + "a = 1", "100 levels of nesting"),
                overLimit("dotted objects", "a.b.c.d {".repeat(30) + "}".repeat(30), "100 levels of nesting"),
                overLimit("a dotted substitution", "seed = ${" + "a.".repeat(3000) + "a}", "100 levels of nesting"),
                overLimit("a chain", lines(500, i -> "a" + i + " = ${a" + (i + 1) + "}"), "100 levels of nesting"),
                overLimit("appends", "expect += a\n".repeat(3000), "1,000 substitutions"),
                overLimit("keys", lines(30_000, i -> "a.b" + i + " = 1"), "20,000 keys"),
                overLimit(
                        "doubling",
                        "a60 = x\n" + lines(60, i -> "a%d = ${a%d}${a%<d}".formatted(i, i + 1)),
                        "expand to more than the limit"),
                overLimit(
                        "doubling of one key",
                        "expect = [x]\n" + "expect = ${expect} ${expect}\n".repeat(60),
                        "expand to more than the limit"),
                overLimit("one line", "seed = " + "1".repeat(11_000_000), "has a line that is longer than the limit"),
                overLimit("many lines", "seed = 1\n".repeat(1_200_000), ": is longer than the limit of 10 million"));
    }

    private static Arguments overLimit(String name, String text, String message) {
        return Arguments.of(Named.of(name, text), message);
    }

    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
    }

    @ParameterizedTest
    @MethodSource("scenariosOverALimit")
    void theLimitIsNamed(String text, String message) throws IOException {
        Path file = Files.writeString(folder.resolve("large.conf"), text);

        assertThatThrownBy(() -> ScenarioSource.file(file).resolve())
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(message);
    }

    @Test
    void filesThatEachIncludeTheNextTwiceAreRefused() throws IOException {
        for (int i = 0; i < 40; i++) {
            Files.writeString(folder.resolve(i + ".conf"), ("include \"" + (i + 1) + "\"\n").repeat(2));
        }
        Files.writeString(folder.resolve("40.conf"), "seed = 1");

        assertThatThrownBy(() -> ScenarioSource.file(folder.resolve("0.conf")))
                .hasMessageContaining("limit of 100 included files");
    }

    @Test
    void anOptionHasTheSameLimits() {
        assertThatThrownBy(() -> ScenarioSource.defaults().set("expect=" + "[".repeat(3000)))
                .hasMessageStartingWith("--set:1: the scenario has more than the limit of 100 levels");
        assertThatThrownBy(() -> ScenarioSource.defaults().set("a.".repeat(3000) + "a=1"))
                .isInstanceOf(BadInputException.class);
    }

    @Test
    void bracketsInStringsAndCommentsAndLongScriptsAreWithinTheLimits() {
        String brackets = "[{.".repeat(200);
        Settings settings = ScenarioSource.text(
                        "scenario",
                        "# " + brackets + "\nreport.title = \"\\\"" + brackets + "\"\nexpect = []\n"
                                + "expect = ${expect} [a, b]\n".repeat(10)
                                + "script = [" + "{ at = 1.5h, crash = proxy-1 },".repeat(11_000) + "]")
                .resolve();

        assertThat(settings.get("report.title").asText()).endsWith(brackets);
        assertThat(settings.get("expect").asList()).hasSize(20);
        assertThat(settings.get("script").asList()).hasSize(11_000);
    }
}
