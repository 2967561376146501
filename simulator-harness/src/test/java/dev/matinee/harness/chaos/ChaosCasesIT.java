package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.scenario.ScenarioSource;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Single chaos seeds under each of the protocols' policies. Each is a test of its own, so that mutation testing can run
 * just the seeds that reach a mutant.
 */
class ChaosCasesIT {
    private static final int SEEDS_OF_SCENARIO = 12;
    private static final int SEEDS_OF_VARIANT = 2;

    private static final List<String> VARIANTS = List.of(
            "directory directory.lookup=icp",
            "directory directory.lookup=crisp",
            "directory directory.lookup=carp",
            "directory directory.lookup=digest",
            "directory directory.placement=pooled store.policy=adaptive-lfu",
            "directory network.transfers=timed directory.relay=true directory.collapse=true",
            "segments network.transfers=timed",
            "interval interval.forward=round-robin interval.assign=round-robin",
            "interval interval.forward=random interval.assign=random",
            "hierarchy hierarchy.rule=revenue-cost hierarchy.multicast=global");

    static Stream<Arguments> cases() {
        return Stream.concat(
                Stream.of("directory", "interval", "hierarchy").flatMap(name -> seedsOf(name, SEEDS_OF_SCENARIO)),
                VARIANTS.stream().flatMap(variant -> seedsOf(variant, SEEDS_OF_VARIANT)));
    }

    private static Stream<Arguments> seedsOf(String variant, int seeds) {
        return LongStream.rangeClosed(1, seeds).mapToObj(seed -> Arguments.of(variant, seed));
    }

    /** A variant is the name of a shipped scenario, and then the keys to set. */
    @ParameterizedTest
    @MethodSource("cases")
    void theSeedPasses(String variant, long seed) {
        List<String> words = List.of(variant.split(" "));
        ScenarioSource source = TestScenarios.source(words.get(0)).setAll(words.subList(1, words.size()));
        assertThat(new ChaosRunner(source).failureOf(seed)).isEmpty();
    }
}
