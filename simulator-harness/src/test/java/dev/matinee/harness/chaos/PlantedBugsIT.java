package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.protocol.server.Context;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Chaos finds a bug that is planted for each of its audits, and shrinks the failing case. */
class PlantedBugsIT {
    /** The bug is that servers forget to set one kind of timer. */
    @ParameterizedTest
    @CsvSource({
        "directory, Retry, is wrong about",
        "interval, Remind, relies on space",
        "interval, Expiry, has leaked an interval",
        "hierarchy, Remind, on a path that is not reserved",
        "hierarchy, Expiry, has leaked a reservation",
        "hierarchy, SeekTimeout, never got an outcome"
    })
    void aPlantedBugIsCaught(String protocol, String timer, String cause) {
        ChaosRunner chaos = new ChaosRunner(TestScenarios.source(protocol), forgetting(timer));

        assertThat(LongStream.rangeClosed(1, 3000)
                        .mapToObj(chaos::failureOf)
                        .flatMap(Optional::stream)
                        .anyMatch(failure -> failure.contains(cause)))
                .isTrue();
    }

    /** Each of these guards matters only if a message comes late or twice. */
    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            directory/sync/PeerState.java   # message.incarnation() < peerIncarnation # false
            interval/LeaseGrantor.java      # decision == null # decision == null || !held.containsKey(leaseId)
            hierarchy/ReservationTable.java # ended.get(reservationId) != null        # false
            """)
    void aMissingGuardIsCaughtWithin600Seeds(String file, String guard, String bug, @TempDir Path folder)
            throws IOException, ReflectiveOperationException {
        try (PatchedBuild build = PatchedBuild.of(folder, file, guard, bug)) {
            assertThat(build.firstFailure(file.substring(0, file.indexOf('/')), 600))
                    .hasValueSatisfying(cause -> assertThat(cause).contains("invariant broken"));
        }
    }

    @Test
    void aFailureIsShrunkToAScenarioThatFailsWithTheBugAndPassesWithout(@TempDir Path folder) throws IOException {
        UnaryOperator<Scenario> bug = forgetting("Expiry");
        ChaosRunner.Failure failure = new ChaosRunner(TestScenarios.source("interval"), bug)
                .run(1, 1, share -> {})
                .failures()
                .get(0);

        Path file = Files.writeString(
                folder.resolve("small.conf"), failure.scenario().orElseThrow());
        Scenario small = TestScenarios.read(ScenarioSource.file(file));

        assertThat(small.script().lines()).isEmpty();
        assertThat(small.endMicros()).isLessThan(30 * Micros.SECOND);
        assertThat(TestScenarios.run(bug.apply(small)).failures()).isNotEmpty();
        assertThat(TestScenarios.run(small).failures()).isEmpty();
    }

    private static UnaryOperator<Scenario> forgetting(String timer) {
        return scenario -> TestScenarios.withServers(
                scenario,
                context -> scenario.deployment().create((Context) Proxy.newProxyInstance(
                        Context.class.getClassLoader(),
                        new Class<?>[] {Context.class},
                        (self, method, args) -> method.getName().startsWith("set")
                                        && args[0].getClass().getSimpleName().equals(timer)
                                ? null
                                : method.invoke(context, args))));
    }
}
