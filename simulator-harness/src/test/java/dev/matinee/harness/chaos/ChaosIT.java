package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Many chaos cases for each protocol, lookup and kind of store: enough for every fallback to run. */
class ChaosIT {
    /** A modelled origin hardly ever fails. */
    private static final String NEEDS_FAILING_ORIGIN = "fetch_abandoned";

    @ParameterizedTest
    @ValueSource(strings = {"directory", "interval", "hierarchy"})
    void everySeedPassesAndEveryRecoveryRuns(String protocol) {
        ChaosRunner.Report report = new ChaosRunner(TestScenarios.source(protocol)).run(1, 80, share -> {});

        assertThat(report.failures()).isEmpty();
        // An interval host keeps nothing on a disk, so it has no store to restore.
        assertThat(report.recoveries().get("store_restored") == 0).isEqualTo(protocol.equals("interval"));
        assertThat(report.recoveries().entrySet())
                .hasSizeGreaterThan(8)
                .allMatch(recovery ->
                        recovery.getValue() > 0 || recovery.getKey().matches("store_restored|" + NEEDS_FAILING_ORIGIN));
    }

    /**
     * Under ICP a holder is seldom avoided, and digests seldom have a gap. Their seeds are ranges in which that
     * happens.
     */
    @ParameterizedTest
    @CsvSource({
        "lookup=icp, 401",
        "lookup=crisp, 1",
        "lookup=carp, 1",
        "lookup=digest, 81",
        "lookup=none, 1",
        "placement=pooled, 1"
    })
    void everyLookupAndPlacementPassesAndRunsAllItsRecoveries(String choice, long firstSeed) {
        ChaosRunner.Report report = new ChaosRunner(
                        TestScenarios.source("directory").set("directory." + choice))
                .run(firstSeed, firstSeed + 79, share -> {});

        assertThat(report.failures()).isEmpty();
        assertThat(report.recoveries().entrySet())
                .isNotEmpty()
                .allMatch(
                        recovery -> recovery.getValue() > 0 || recovery.getKey().equals(NEEDS_FAILING_ORIGIN));
    }

    /**
     * In the first, a notice that a peer is down waits in a paused JVM while its receiver restarts on another. In the
     * others, a server restarts while its reply that a request is queued is on its way.
     */
    @ParameterizedTest
    @CsvSource({"directory, 60501", "hierarchy, 20792", "hierarchy, 48103"})
    void whatConcernsAnOldIncarnationDoesNotOutliveARestart(String protocol, long seed) {
        assertThat(new ChaosRunner(TestScenarios.source(protocol)).failureOf(seed))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "segments, store.policy=virtual",
        "segments, store.policy=distance",
        "disk-array, store.disk-array.replication=explicit",
        "disk-array, store.disk-array.replication=implicit"
    })
    void otherStoresPassUnderTheDirectoryProtocol(String scenario, String change) {
        ChaosRunner.Report report =
                new ChaosRunner(TestScenarios.source(scenario).set(change)).run(1, 60, share -> {});

        assertThat(report.failures()).isEmpty();
        assertThat(report.recoveries().get("stale_entry")).isPositive();
    }
}
