package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ResourceAccessMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code run --serve} as a process: virtual time predicts the real proxies, and nothing is left behind. */
class ServedRunIT {
    /** The premiere is timed by the wall clock, so no other test may overlap it. */
    private static final String MACHINE = "machine";

    @TempDir
    Path folder;

    /** The temporary folder of the run. */
    @TempDir
    Path temporary;

    private ChildProcess start(String... arguments) throws IOException {
        ProcessBuilder command = ChildProcess.jar(arguments);
        command.command().add(1, "-Djava.io.tmpdir=" + temporary);
        return new ChildProcess(command);
    }

    private static List<Long> pidsIn(String notes) {
        return Pattern.compile("pid (\\d+)")
                .matcher(notes)
                .results()
                .map(found -> Long.valueOf(found.group(1)))
                .toList();
    }

    /** A proxy whose driver was killed is an orphan, which stays in the process table until somebody collects it. */
    private static boolean isRunning(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().command())
                .isPresent();
    }

    private JsonNode finish(ChildProcess process) throws IOException {
        Invocation result = process.finish();
        JsonNode run = result.json().at("/runs/0");
        assertThat(pidsIn(result.err())).isNotEmpty().noneMatch(ServedRunIT::isRunning);
        assertThat(temporary).isEmptyDirectory();
        return run;
    }

    private static double real(JsonNode run, String metric) {
        return run.at("/metrics/" + metric).doubleValue();
    }

    private static double virtual(JsonNode run, String metric) {
        return run.at("/virtual/metrics/" + metric).doubleValue();
    }

    private static void assertPredicted(JsonNode run, String metric, double percent) {
        assertThat(real(run, metric))
                .as(metric)
                .isPositive()
                .isCloseTo(virtual(run, metric), withinPercentage(percent));
    }

    @ResourceLock(MACHINE)
    @Test
    void virtualTimePredictsAShortPremiere() throws IOException {
        try (ChildProcess process = start(
                "run",
                Invocation.conf("premiere"),
                "--serve",
                "--json",
                "--set=duration=16s",
                "--set=catalog.length=10s",
                "--set=network.origin-bandwidth=12Mb/s",
                "--set=script=[{at=8s, crash=proxy-2}]")) {
            JsonNode run = finish(process);
            assertThat(real(run, "played_s")).isEqualTo(virtual(run, "played_s"));
            assertThat(real(run, "byte_hit_ratio")).isCloseTo(virtual(run, "byte_hit_ratio"), within(0.02));
            assertPredicted(run, "bytes_sent_by_origin", 10);
            assertPredicted(run, "messages", 15);
            assertPredicted(run, "played_bits_per_second", 5);
            double allowedSeconds = Math.max(virtual(run, "stall_s") / 4, 0.2 * virtual(run, "viewers"));
            assertThat(real(run, "stall_s")).isCloseTo(virtual(run, "stall_s"), within(allowedSeconds));
            assertThat(run.at("/difference/messages").doubleValue())
                    .isEqualTo(real(run, "messages") - virtual(run, "messages"));
            assertThat(run.at("/failover/0/time_to_detect_s").doubleValue()).isPositive();
        }
    }

    /** Ten videos of 200 kB are asked for in turn at three proxies, five times a second, each time from the start. */
    @ResourceLock(value = MACHINE, mode = ResourceAccessMode.READ)
    @Execution(CONCURRENT)
    @Test
    void aTraceSurvivesAPauseADrainAndAWarmRestart() throws IOException {
        Files.writeString(
                folder.resolve("trace.csv"),
                IntStream.range(0, 70)
                        .mapToObj(i -> i / 5.0 + ",v" + i % 10 + ",200000,c" + i % 3)
                        .collect(Collectors.joining("\n", "time,video,size,client\n", "\n")));
        Path scenario = Files.writeString(folder.resolve("trace.conf"), """
                workload.trace = trace.csv
                servers { count = 3, capacity = 10MB }
                store.policy = lru
                network.origin-latency = 10ms
                script = [
                  { at = 6.1s, drain = proxy-3 }, { at = 7.1s, restart = proxy-3, warm = true }
                  { at = 10.1s, pause = proxy-1 }, { at = 12.1s, resume = proxy-1 }
                ]
                """);
        try (ChildProcess process = start("run", scenario.toString(), "--serve", "--json")) {
            JsonNode run = finish(process);
            assertThat(real(run, "requests")).isEqualTo(70);
            assertThat(real(run, "downloads_unfinished") + real(run, "unanswered"))
                    .isZero();
            assertThat(real(run, "bytes_sent_by_origin"))
                    .isEqualTo(2_000_000)
                    .isEqualTo(virtual(run, "bytes_sent_by_origin"));
            assertThat(real(run, "outcomes/download_home")).isEqualTo(10);
            assertThat(run.at("/failover/0/contents_kept").doubleValue()).isEqualTo(1);
            // Only the health check gets a request away from a proxy that is frozen.
            assertThat(run.at("/failover/1/longest_wait_s").doubleValue()).isGreaterThan(0.25);
        }
    }

    @ResourceLock(value = MACHINE, mode = ResourceAccessMode.READ)
    @Execution(CONCURRENT)
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDriverThatIsStoppedLeavesNoProcessAndNoFile(boolean forcibly) throws IOException {
        try (ChildProcess process =
                start("run", Invocation.conf("premiere"), "--serve", "--set=servers.count=1", "--set=script=[]")) {
            List<Long> proxies = pidsIn(process.awaitLine("pid"));
            await().atMost(Duration.ofMinutes(1)).until(() -> hasCachedASlice());
            assertThat(
                            forcibly
                                    ? process.handle().destroyForcibly()
                                    : process.handle().destroy())
                    .isTrue();
            process.finish();
            await().atMost(Duration.ofMinutes(1)).until(() -> proxies.stream().noneMatch(ServedRunIT::isRunning));
            assertThat(temporary).isEmptyDirectory();
        }
    }

    private boolean hasCachedASlice() {
        return Stream.of(temporary.toFile().listFiles())
                .map(run -> run.toPath().resolve("proxy-1").toFile().list())
                .filter(Objects::nonNull)
                .flatMap(Stream::of)
                .anyMatch(name -> name.endsWith(".slice"));
    }
}
