package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Today's code gives every digest, metric and logged message that a release gave.
 *
 * <p>The shipped sweeps have over a thousand runs, which take about five minutes. So by default only the first, the
 * middle and the last run of each large one are repeated. {@code -Dmatinee.everyRun=true} repeats them all.
 */
class ReleasedResultsIT {
    /** A scenario this small is repeated as a whole, which also covers its summaries and its claims. */
    private static final int MAX_RUNS_REPEATED_IN_FULL = 6;

    private static final ObjectMapper JSON = new ObjectMapper();

    static Stream<Arguments> scenarios() throws IOException {
        List<Arguments> scenarios = new ArrayList<>();
        for (ReleaseRecord release : ReleaseRecord.all()) {
            try (Stream<Path> files = Files.walk(release.file("conf"))) {
                files.filter(file -> file.toString().endsWith(".conf"))
                        .sorted()
                        .forEach(file -> scenarios.add(
                                Arguments.of(release, release.folder().relativize(file))));
            }
        }
        return scenarios.stream();
    }

    @ParameterizedTest(name = "{0} {1}")
    @MethodSource("scenarios")
    void aShippedScenarioKeepsItsDigestsAndMetrics(ReleaseRecord release, Path scenario) throws IOException {
        String name = scenario.getFileName().toString().replace(".conf", "");
        JsonNode released = JSON.readTree(release.unpack("results/" + name + ".json"));
        List<String> command = release.arguments("run " + scenario);

        JsonNode runs = released.get("runs");
        if (runs.size() <= MAX_RUNS_REPEATED_IN_FULL || Boolean.getBoolean("matinee.everyRun")) {
            assertUnchanged(released, jsonOf(command));
            return;
        }
        for (int run :
                IntStream.of(0, runs.size() / 2, runs.size() - 1).distinct().toArray()) {
            assertRunRepeats(command, runs.get(run));
        }
    }

    /** Fixes each swept key and the seed, so that the scenario makes this one run. */
    private static void assertRunRepeats(List<String> command, JsonNode released) throws IOException {
        List<String> single = new ArrayList<>(command);
        single.addAll(List.of("--repeat=1", "--set=claims=[]", "--set=report.charts=[]"));
        single.add("--seed=" + released.get("seed"));
        released.get("settings")
                .properties()
                .forEach(key -> single.add(
                        "--set=" + key.getKey() + "=" + key.getValue().asText()));

        JsonNode runs = jsonOf(single).get("runs");

        assertThat(runs).hasSize(1);
        assertUnchanged(released.<ObjectNode>deepCopy().without("settings"), runs.get(0));
    }

    static Stream<Arguments> commands() throws IOException {
        return namedCommandsIn("commands.txt");
    }

    @ParameterizedTest(name = "{0} {1}")
    @MethodSource("commands")
    void replayAndChaosKeepTheirResults(ReleaseRecord release, String name, String command) throws IOException {
        JsonNode released = JSON.readTree(release.unpack("results/" + name + ".json"));
        // A release that could not move servers drew no planned changes for a seed.
        boolean unplanned =
                command.startsWith("chaos ") && !released.get("recoveries").has("server_moved");

        assertUnchanged(released, jsonOf(release.arguments(command + (unplanned ? " --unplanned-only" : ""))));
    }

    static Stream<Arguments> logs() throws IOException {
        return namedCommandsIn("logs/commands.txt");
    }

    @ParameterizedTest(name = "{0} {1}")
    @MethodSource("logs")
    void aMessageLogKeepsEveryLine(ReleaseRecord release, String name, String command, @TempDir Path folder)
            throws IOException {
        Path log = folder.resolve("messages.jsonl");
        List<String> arguments = new ArrayList<>(release.arguments(command));
        arguments.add("--log=" + log);

        jsonOf(arguments);

        assertUnchanged(linesOf(release.unpack("logs/" + name + ".jsonl")), linesOf(Files.readString(log)));
    }

    @ParameterizedTest
    @MethodSource("dev.matinee.cli.ReleaseRecord#all")
    void aResolvedScenarioRepeatsTheReportThatItWasStoredWith(ReleaseRecord release) throws IOException {
        assertUnchanged(
                JSON.readTree(release.file("report/results.json").toFile()),
                jsonOf(List.of("run", release.file("report/resolved.conf").toString())));
    }

    @Test
    void theComparisonAllowsNewFieldsAndNothingElse() throws IOException {
        JsonNode released = JSON.readTree("{\"a\": 1, \"b\": [{\"c\": 0.5}], \"d\": [1]}");
        JsonNode today = JSON.readTree("{\"new\": 1, \"b\": [{\"c\": 0.25}], \"d\": [1, 2]}");

        assertThat(JsonDifferences.between(released, today))
                .containsExactly("/a was 1, and is missing", "/b/0/c was 0.5, and is 0.25", "/d was [1], and is [1,2]");
    }

    /** Each line of the file is a name and then a command. */
    private static Stream<Arguments> namedCommandsIn(String file) throws IOException {
        List<Arguments> commands = new ArrayList<>();
        for (ReleaseRecord release : ReleaseRecord.all()) {
            for (String line : Files.readAllLines(release.file(file))) {
                String[] nameAndCommand = line.split(" ", 2);
                commands.add(Arguments.of(release, nameAndCommand[0], nameAndCommand[1]));
            }
        }
        return commands.stream();
    }

    private static JsonNode jsonOf(List<String> command) throws IOException {
        return Invocation.of(
                        Stream.concat(command.stream(), Stream.of("--json")).toArray(String[]::new))
                .json();
    }

    private static JsonNode linesOf(String jsonLines) throws IOException {
        return JSON.readTree("[" + String.join(",", jsonLines.lines().toList()) + "]");
    }

    private static void assertUnchanged(JsonNode released, JsonNode today) {
        assertThat(released).isNotEmpty();
        assertThat(JsonDifferences.between(released, today)).isEmpty();
    }
}
