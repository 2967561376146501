package dev.matinee.harness.serve;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.network.Stragglers;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.protocol.server.Network;
import dev.matinee.proxy.server.ServeOptions;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Says what becomes of a scenario that is run against real proxies. Both the real run and the virtual one beside it
 * get the adapted scenario, and what real proxies cannot do is rejected before either starts.
 */
public final class ServeScenarios {
    static final String SLICE_KEY = "serve.slice";

    private static final String OPTION = "--serve";
    private static final String JVMS_KEY = "cluster.jvms";
    private static final String LATENCY_KEY = "network.latency";

    /** The latency that stands for loopback together with the work at both ends. It is the default. */
    private static final long LOOPBACK_MICROS = Micros.MILLISECOND;

    private static final long MAX_SLICE_BYTES = 1 << 30;

    private ServeScenarios() {}

    /** Returns the scenario with the keys that describe real proxies on loopback, and notes each that has changed. */
    public static ScenarioSource adapt(ScenarioSource source, Consumer<String> notes) {
        Settings written = source.resolve();
        Settings serving = ServeOptions.forServing(written);
        Map<String, String> changes = new TreeMap<>();
        serving.keys().stream()
                .filter(key ->
                        !serving.get(key).render().equals(written.get(key).render()))
                .forEach(key -> changes.put(key, serving.get(key).render()));
        if (!written.get(JVMS_KEY).is("none")) {
            requireOneJvmEach(written);
            changes.put(JVMS_KEY, "none");
        }
        if (Network.read(written).slowestMicros() > LOOPBACK_MICROS) {
            changes.put(LATENCY_KEY, Micros.format(LOOPBACK_MICROS));
            changes.put("network.jitter", "0");
        }
        // To an HTTP cache, a file that has changed its size is another file.
        if (!written.get("workload.trace").is("none")
                && written.get("workload.size-change").is("keep")) {
            changes.put("workload.size-change", "new-version");
        }
        ScenarioSource adapted = source;
        for (Map.Entry<String, String> change : changes.entrySet()) {
            adapted = adapted.with(OPTION, change.getKey(), change.getValue());
        }
        if (!changes.isEmpty()) {
            notes.accept("to describe real proxies on loopback, both runs have "
                    + changes.entrySet().stream().map(Object::toString).collect(Collectors.joining(", ")));
        }
        return adapted;
    }

    private static void requireOneJvmEach(Settings settings) {
        Setting jvms = settings.get(JVMS_KEY);
        if (!settings.get("script").asList().isEmpty()
                && jvms.asInt(1, JvmAssignment.MAX_JVMS)
                        != settings.get("servers.count").asInt(1, Integer.MAX_VALUE)) {
            throw jvms.invalid(
                    "each real proxy is a JVM of its own, so --serve needs none, or as many as servers.count");
        }
    }

    /** Rejects an adapted scenario that real proxies cannot follow. */
    public static void check(Scenario scenario) {
        Settings settings = scenario.settings();
        ServeOptions.forServing(settings);
        speedOf(settings);
        if (scenario.deployment().entrances().size() > JvmAssignment.MAX_JVMS) {
            throw settings.get("servers.count")
                    .expected("at most " + JvmAssignment.MAX_JVMS + " with --serve, where each is a JVM");
        }
        Stragglers.requireNone(settings);
        if (scenario.audit()) {
            throw settings.get("audit").invalid("looks into every server, which only virtual time can");
        }
        if (!settings.get("network.server-bandwidth").is("unlimited")) {
            throw settings.get("network.server-bandwidth")
                    .invalid("--serve cannot slow a real proxy's network card. Set it to unlimited.");
        }
        if (scenario.network().slowestMicros() > LOOPBACK_MICROS) {
            throw settings.get(LATENCY_KEY).invalid("--serve cannot add latency or jitter between real proxies");
        }
        for (String key : List.of("serve.tls.certificate", "serve.slice-port")) {
            if (!settings.get(key).isDefault()) {
                throw settings.get(key).invalid("--serve reaches its proxies by plain HTTP, on ports that it chooses");
            }
        }
        checkScript(scenario);
        ServeOptions.checkServeKeys(settings);
    }

    private static void checkScript(Scenario scenario) {
        int proxies = scenario.deployment().entrances().size();
        FaultScript script = scenario.script();
        script.rejectIfAny(step -> jvmOf(step) < 0, "--serve can only crash, pause, resume, drain and restart a proxy");
        if (scenario.deployment().servers().size() > proxies) {
            script.rejectIfAny(
                    step -> jvmOf(step) == 0 || jvmOf(step) >= proxies,
                    "with real proxies the mapper runs inside the first, which virtual time does not model. "
                            + "Choose another proxy.");
        }
        FaultState atEnd = new FaultState();
        List<FaultScript.Line> taken = script.lines().stream()
                .filter(line -> line.step().atMicros() < scenario.scriptEndMicros())
                .toList();
        taken.forEach(line -> atEnd.apply(line.step()));
        if (IntStream.range(0, proxies).noneMatch(atEnd::isHealthy)) {
            throw taken.get(taken.size() - 1)
                    .action()
                    .invalid("leaves no proxy running, so the real clients would wait for ever");
        }
    }

    /** Returns the JVM on which a step acts, or -1 if it is no step that real proxies can take. */
    private static int jvmOf(ScriptStep step) {
        return step instanceof ScriptStep.OfJvm ofJvm ? ofJvm.jvm() : -1;
    }

    /** Returns how many seconds of the scenario pass in a second of wall time. */
    static double speedOf(Settings settings) {
        Setting speed = settings.get("cluster.speed");
        return speed.is("lockstep") ? 1 : speed.asDouble(0.001, 1e9);
    }

    /**
     * Returns the settings of a run's proxies. Virtual time caches each video or segment as one object, so unless the
     * scenario sets {@code serve.slice}, a slice is made large enough for the largest.
     */
    static Settings settingsOfProxies(Scenario scenario, Consumer<String> notes) {
        Settings settings = scenario.settings();
        DemandSurvey demand = new DemandSurvey(scenario);
        LongSummaryStatistics sizes = demand.sizes();
        Setting slice = settings.get(SLICE_KEY);
        long sliceBytes = slice.isDefault()
                ? Math.min(MAX_SLICE_BYTES, Math.max(slice.as(Unit.BYTES), sizes.getMax()))
                : slice.as(Unit.BYTES);
        if (sliceBytes < sizes.getMax()) {
            notes.accept("some objects are larger than serve.slice. Virtual time does not slice them, "
                    + "so it sends fewer messages.");
        }

        double wallMicros = (double) demand.endMicros() / speedOf(settings);
        notes.accept("a run takes " + Micros.format((long) wallMicros)
                + " or so of wall time, until its last client has finished"
                + (wallMicros > 10 * Micros.MINUTE ? "; --speed makes that less" : ""));
        return settings.with(SLICE_KEY, sliceBytes);
    }
}
