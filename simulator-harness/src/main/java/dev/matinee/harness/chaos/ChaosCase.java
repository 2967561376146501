package dev.matinee.harness.chaos;

import com.typesafe.config.ConfigUtil;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.player.PlayerSettings;
import dev.matinee.harness.scenario.ScenarioRenderer;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.topology.MapInliner;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.OptionalFeatures;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.transfer.TransferSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The test case that one seed derives from a scenario: a small cluster, a short workload, an unreliable network and a
 * script of faults. The scenario keeps its protocol and its policies.
 *
 * @param overrides settings applied over the base, in the form that {@code --set} takes
 * @param steps the lines of the script, in HOCON
 */
record ChaosCase(ScenarioSource base, List<String> overrides, List<String> steps) {
    static final int DURATION_SECONDS = 120;

    /**
     * One seed in this many turns on the protocol's {@link OptionalFeatures}, which make a run several times slower.
     */
    private static final int FEATURES_EVERY = 4;

    /**
     * Draws the case of a seed.
     *
     * @param planned false for the case that the seed has in the first release, which has no drains, balances, warm
     *     restarts, stragglers or optional features
     */
    static ChaosCase of(ScenarioSource base, long seed, boolean planned) {
        UniformRandomProvider random = new RandomStreams(seed).stream("chaos");
        List<String> overrides = new ArrayList<>(drawRunAndNetwork(seed, random));
        Settings given = base.resolve();
        overrides.addAll(ProtocolRegistry.read(given).chaosSettings(random));
        if (planned) {
            overrides.addAll(drawStragglersAndFeatures(given, new RandomStreams(seed).stream("chaos/features")));
        }
        NetworkGenerator network = new NetworkGenerator(given, new RandomStreams(seed).stream("chaos/network"));
        overrides.addAll(network.overridesFor(new ChaosCase(base, overrides, List.of()).settings()));
        // A failing case is saved in another folder than its scenario.
        overrides.addAll(ScenarioRenderer.absolutePaths(given));
        Settings settings = MapInliner.inline(new ChaosCase(base, overrides, List.of()).settings());
        Deployment deployment = ProtocolRegistry.read(settings).deploy(settings, new RandomStreams(seed));
        boolean hasPlayers = !settings.get(PlayerSettings.KEY).is("none");
        if ((deployment.opensStreams() || hasPlayers) && random.nextBoolean()) {
            overrides.add("viewers={leave-share=0.2, pauses-per-hour=30, pause-length=5s, jumps-per-hour=30}");
        }
        Optional<UniformRandomProvider> plannedRandom =
                planned ? Optional.of(new RandomStreams(seed).stream("chaos/planned")) : Optional.empty();
        List<String> steps = new FaultGenerator(
                        random, plannedRandom, deployment, JvmAssignment.read(settings, deployment))
                .generate();
        List<String> purges = PurgeGenerator.generate(new RandomStreams(seed).stream("chaos/purges"), deployment);
        return new ChaosCase(
                base,
                List.copyOf(overrides),
                Stream.of(steps, network.cuts(), purges).flatMap(List::stream).toList());
    }

    /**
     * Returns this case with no faults, which expects that none of the fallbacks for faults is used. There is no such
     * case if the scenario limits or delays anything itself, since a time-out could then be right.
     */
    Optional<ChaosCase> withoutFaults() {
        Settings settings = settings();
        if (TransferSettings.read(settings).followsStreams()
                || !settings.get("network.timeout").isDefault()) {
            return Optional.empty();
        }
        Deployment deployment = ProtocolRegistry.read(settings).deploy(settings, RandomStreams.read(settings));
        String expectations = Stream.concat(
                        Stream.of(CommonRecovery.REQUEST_REPEATED),
                        deployment.recoveries().stream().filter(Recovery::needsFault))
                .map(recovery -> ConfigUtil.quoteString(recovery.counter().name() + " == 0"))
                .collect(Collectors.joining(", ", "expect=[", "]"));
        return Optional.of(withoutSteps(0, steps.size())
                .with("network={latency=1ms, jitter=0, loss=0, stragglers.share=0}")
                .with(expectations));
    }

    private static List<String> drawRunAndNetwork(long seed, UniformRandomProvider random) {
        return List.of(
                "seed=" + seed,
                "audit=every-step",
                "warm-up=0",
                "duration=" + DURATION_SECONDS + "s",
                "expect=[]",
                "sweep=none",
                "repeat=1",
                "claims=[]",
                "script=[]",
                "workload={trace=none, size=auto, per-server=false, daily-curve=flat, flash-crowds=[]}",
                "workload.requests-per-day=250000",
                "catalog={videos=20, size=auto, length=[20s, 40s, 60s], bit-rate=2Mb/s}",
                "network.latency=" + pick(random, "0", "1ms", "20ms"),
                "network.jitter=" + pick(random, "0", "5ms", "100ms"),
                "network.loss=" + pick(random, "0", "0.02", "0.2"),
                "cluster.jvms=" + pick(random, "none", "none", "3", "5"),
                "cluster.detection-time=" + pick(random, "500ms", "3s"));
    }

    /** Draws the stragglers, and any optional features about which the scenario itself says nothing. */
    private static List<String> drawStragglersAndFeatures(Settings given, UniformRandomProvider random) {
        List<String> overrides = new ArrayList<>(List.of("network.stragglers={share="
                + pick(random, "0", "0.01", "0.05", "0.2") + ", delay=" + pick(random, "2s", "20s", "1m") + "}"));
        if (ProtocolRegistry.read(given) instanceof OptionalFeatures protocol && random.nextInt(FEATURES_EVERY) == 0) {
            List<String> features = protocol.drawFeatures(given, random);
            if (features.stream()
                    .allMatch(feature -> given.get(feature.substring(0, feature.indexOf('=')))
                            .isDefault())) {
                overrides.addAll(features);
            }
        }
        return overrides;
    }

    static String pick(UniformRandomProvider random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    Settings settings() {
        return base.setAll(overrides)
                .set("script=[" + String.join(", ", steps) + "]")
                .resolve();
    }

    ChaosCase with(String override) {
        return new ChaosCase(
                base, Stream.concat(overrides.stream(), Stream.of(override)).toList(), steps);
    }

    ChaosCase withSteps(List<String> more) {
        return new ChaosCase(
                base, overrides, Stream.concat(steps.stream(), more.stream()).toList());
    }

    /** Returns a copy without the steps from index {@code from}, inclusive, to {@code to}, exclusive. */
    ChaosCase withoutSteps(int from, int to) {
        List<String> rest = new ArrayList<>(steps);
        rest.subList(from, to).clear();
        return new ChaosCase(base, overrides, rest);
    }
}
