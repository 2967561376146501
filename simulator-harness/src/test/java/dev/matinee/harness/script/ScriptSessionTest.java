package dev.matinee.harness.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigUtil;
import dev.matinee.harness.library.Experiment;
import dev.matinee.harness.library.RunResult;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.testkit.ScriptRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands of the script language that the protocols' own scripts do not use, and its errors. */
class ScriptSessionTest {
    private static final String PROXIES = "servers { count = 3, capacity = 10MB }, store.policy = lru";

    private final ScriptSession session =
            new ScriptSession("test", ScenarioSource.defaults(), ClusterOpener.inThisJvm());

    private static ScriptRunner withVideoAtFirstProxy(String moreSettings) {
        ScriptRunner script = ScriptRunner.start(PROXIES + "\n" + moreSettings);
        script.run("quietly request proxy-1 video=7 size=4MB");
        return script;
    }

    @Test
    void aPausedServerGetsItsMessagesWhenItResumes() {
        ScriptRunner script = withVideoAtFirstProxy("");
        script.run("pause proxy-1");
        script.run("request proxy-2 video=7");
        assertThat(script.run("settle")).noneMatch(line -> line.startsWith("proxy-1"));
        assertThat(script.run("resume proxy-1"))
                .contains("proxy-1 -> proxy-2 FetchReply requestId=2 servedBytes=4000000");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "partition proxy-2",
                "partition = [[proxy-1, proxy-3], [proxy-2]]",
                "partition proxy-2 one-way",
                "loss 1"
            })
    void aPartitionOrLossLosesMessagesUntilItEnds(String fault) {
        ScriptRunner script = withVideoAtFirstProxy("");
        script.run(fault);
        assertThat(script.run("request proxy-2 video=7")).isNotEmpty().allMatch(line -> line.startsWith("proxy-2 -x "));
        script.run(fault.startsWith("loss") ? "loss 0" : "heal");
        script.run("settle 1s");
        assertThat(script.run("show proxy-3")).contains("proxy-3 believes proxy-2 holds 7:4000000");
    }

    @Test
    void aDelayedMessageIsSettledOnlyWhenItIsDueAndADuplicatedOneIsThereTwice() {
        ScriptRunner script = ScriptRunner.start("servers.count = 2, store.policy = lru");
        script.run("delay 100ms");
        script.run("duplication 1");
        script.run("request proxy-1 video=7 size=4");
        assertThat(script.run("settle 99ms")).isEmpty();
        assertThat(script.run("messages")).hasSize(2);
        assertThat(script.run("settle 1ms")).hasSize(4).allMatch(line -> line.startsWith("proxy-2 -> proxy-1 Ack"));
    }

    @ParameterizedTest
    @CsvSource({"restart proxy-1 warm, DIRECT_HIT", "restart proxy-1, DOWNLOAD_HOME"})
    void onlyAWarmRestartKeepsTheStore(String restart, String outcome) {
        ScriptRunner script = withVideoAtFirstProxy("");
        script.run("crash proxy-1");
        assertThat(script.run("request proxy-1 video=7"))
                .singleElement()
                .asString()
                .startsWith("client -x proxy-1");
        script.run(restart);
        assertThat(script.run("request proxy-1 video=7").get(0)).contains(outcome);
    }

    @Test
    void aDrainAndABalanceMoveAServerWithItsContents() {
        ScriptRunner script = withVideoAtFirstProxy("cluster.jvms = 3");
        assertThat(script.run("drain jvm-1")).contains("proxy-1 hands over");
        assertThat(script.run("settle 1s")).contains("proxy-1 starts with its saved state");
        assertThat(script.run("show proxy-1"))
                .contains("proxy-1 is up, on jvm-2, in incarnation 2", "proxy-1 holds 7:4000000");
        script.run("restart jvm-1");
        script.run("balance");
        script.run("settle 10s");
        assertThat(script.run("show")).anyMatch(line -> line.contains("is up, on jvm-1"));
    }

    @Test
    void everyoneIsToldOfALeaveAndAJoin() {
        ScriptRunner script = withVideoAtFirstProxy("");
        assertThat(script.run("leave proxy-1")).contains("proxy-1 stops", "proxy-3 hears that proxy-1 is down");
        assertThat(script.run("join proxy-1")).contains("proxy-1 starts empty", "proxy-3 hears that proxy-1 is up");
    }

    @Test
    void cutLinksSeparateTheServersBehindThem(@TempDir Path folder) throws IOException {
        Path map = Files.writeString(folder.resolve("two.gml"), """
                graph [ node [ id 0 label "West End" Latitude 0 Longitude 0 ]
                        node [ id 1 label "East" Latitude 0 Longitude 1 ]
                        edge [ source 0 target 1 ] ]""");
        ScriptRunner script =
                ScriptRunner.start("store.policy = lru, network.topology = " + ConfigUtil.quoteString(map.toString()));
        script.run("cut \"West End\" East");
        assertThat(script.run("request proxy-1 video=7 size=4"))
                .anyMatch(line -> line.startsWith("proxy-1 -x proxy-2"));
        script.run("heal proxy-1 proxy-2");
        assertThat(script.run("wait 250ms")).anyMatch(line -> line.startsWith("proxy-1 -> proxy-2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"instant", "timed"})
    void playingAWorkloadInPartsGivesTheOutcomesOfARun(String transfers) {
        String settings =
                "servers { count = 2, capacity = 20GB }, store.policy = lru, duration = 3h, network.latency = 0";
        RunResult run = Experiment.parse(settings).run().get(0);
        session.start(0, settings + ", network.transfers = " + transfers);
        Map<String, Long> outcomes = new TreeMap<>();
        for (String part : List.of("play 1h", "wait 5m", "play 2h")) {
            for (TranscriptEntry entry : session.run(1, part).entries()) {
                ((Map<?, ?>) entry.event().get("outcomes"))
                        .forEach((name, count) -> outcomes.merge("outcomes." + name, (Long) count, Long::sum));
            }
        }
        assertThat(outcomes)
                .hasSize(3)
                .allSatisfy((metric, count) -> assertThat(run.metric(metric)).isEqualTo((double) count));
        assertThat(session.run(2, "play 5").transcript().get(0)).startsWith("played 5 requests");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            reqest proxy-1                         # Did you mean 'request'?
            request                                # Write: request SERVER
            request proxy-9 video=1                # no server is called 'proxy-9'
            request proxy-1 size=4                 # video=N is missing
            request proxy-1 video=1 size=4G        # size: expected a size
            request proxy-1 video=1 size=0         # must be more than zero
            request proxy-1 video=1 size=4 from=4  # at least one
            request proxy-1 video=1 colour=red     # has no option 'colour'
            request proxy-1 video=1 video=2        # is given twice
            request proxy-1 video=99999999         # its size is needed
            close request=5                        # there is no request 5
            deliver                                # no message is in flight
            drop 0                                 # numbered from 1
            wait 5                                 # expected a time with its unit
            wait 9999d                             # cannot go on for more than
            resume proxy-1                         # resume: proxy-1 is not paused
            join proxy-1                           # is there from the start
            drain proxy-1                          # it needs cluster.jvms in the settings
            loss 2                                 # a number from 0 to 1
            tell proxy-1 proxy-1 down              # cannot be told about itself
            finish proxy-1 fetch=1                 # needs network.transfers = timed
            quietly clear                          # cannot be run quietly
            idle now                               # one word too many
            ---                                    # the settings have ended
            """)
    void aWrongLineIsNamedAndChangesNothing(String line, String error) {
        session.start(3, PROXIES);
        List<String> before = session.run(4, "show").transcript();
        LineResult.Failure failure = session.run(5, line).failure().orElseThrow();
        assertThat(failure.cause()).isEqualTo(LineResult.Cause.BAD_INPUT);
        assertThat(failure.message()).startsWith("test:5: ").contains(error);
        assertThat(session.run(6, "show").transcript()).isEqualTo(before);
        assertThat(session.run(7, "request proxy-1 video=1 size=4").transcript().get(0))
                .contains("requestId=1");
    }

    @Test
    void idleAndAuditFailWhileAnUpdateIsOutstanding() {
        ScriptRunner script = ScriptRunner.start(PROXIES);
        script.run("request proxy-1 video=7 size=4");
        assertThatThrownBy(() -> script.run("idle"))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("in flight");
        script.run("drop");
        script.run("settle");
        assertThatThrownBy(() -> script.run("idle"))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("a timer");
        assertThatThrownBy(() -> script.run("audit"))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("is wrong about");
    }

    @Test
    void settingsCanBeTypedLineByLineAndAgainAfterClear() {
        List<String> lines = List.of("servers {", "  count = 2", "}", "", "store.polcy = lru", "---");
        List<LineResult> results = IntStream.range(0, lines.size())
                .mapToObj(i -> session.accept(i + 1, lines.get(i)))
                .toList();
        assertThat(results.subList(0, 5)).allMatch(result -> result.failure().isEmpty());
        assertThat(results.get(5).failure().orElseThrow().message()).startsWith("test:5: store.polcy");

        session.accept(7, "servers.count = 2");
        session.accept(8, "request proxy-2 video=1 size=4");
        assertThat(session.serverNames()).hasSize(2);
        session.accept(9, "clear");
        assertThat(session.accept(10, "levels").transcript()).containsExactly("{}");
        assertThat(session.serverNames()).hasSize(2);
    }

    @Test
    void wordsAreCompletedFromTheCommandsUsage() {
        List<String> servers = List.of("a", "b");
        assertThat(ScriptHelp.completionsAfter(List.of(), servers)).contains("request", "disk-full");
        assertThat(ScriptHelp.completionsAfter(List.of("quietly", "request"), servers))
                .isEqualTo(servers);
        assertThat(ScriptHelp.completionsAfter(List.of("request", "a"), servers))
                .startsWith("video=", "size=");
        assertThat(ScriptHelp.completionsAfter(List.of("tell", "a", "b"), servers))
                .contains("up", "down");
    }

    @Test
    void theManualHasEveryCommand() throws IOException {
        String manual = Files.readString(Path.of(System.getProperty("matinee.root"), "docs/scripts.md"));
        assertThat(Verb.words())
                .allMatch(word -> manual.contains("`" + word + "`") || manual.contains("`" + word + " "));
    }
}
