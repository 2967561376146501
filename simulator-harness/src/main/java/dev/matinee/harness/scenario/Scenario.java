package dev.matinee.harness.scenario;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.frames.FrameFiles;
import dev.matinee.harness.script.Detection;
import dev.matinee.harness.script.Script;
import dev.matinee.harness.trace.Traces;
import dev.matinee.harness.workload.Habits;
import dev.matinee.harness.workload.TraceWorkload;
import dev.matinee.harness.workload.Workload;
import dev.matinee.harness.workload.ZipfWorkload;
import dev.matinee.protocol.Protocols;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;

/**
 * One run, read and checked: everything that can be refused is refused before it starts.
 *
 * @param endMicros the end of the measured period, which begins at {@code warmUpMicros}
 */
public record Scenario(
        Settings settings,
        RandomStreams streams,
        Deployment deployment,
        Network network,
        long originLatencyMicros,
        Workload workload,
        Habits habits,
        Script script,
        Detection detection,
        boolean audit,
        long warmUpMicros,
        long endMicros,
        List<Expectation> expectations) {

    /** Reads the scenario, and its trace if it has one. */
    public static Scenario read(Settings written, Traces traces, Consumer<String> notes) {
        Settings settings = FrameFiles.inline(written);
        RandomStreams streams = RandomStreams.read(settings);
        Deployment deployment = Protocols.read(settings).deploy(settings, streams);
        List<Expectation> expectations =
                settings.get("expect").asList().stream().map(Expectation::read).toList();
        long warmUpMicros = settings.get("warm-up").as(Unit.MICROS);
        Script script = Script.read(settings, deployment);
        Habits habits = Habits.read(settings, streams);
        if (habits.pausesOrJumps() && !deployment.opensStreams()) {
            throw settings.get("viewers")
                    .invalid("this protocol has no streams, so its viewers can leave but not pause or jump");
        }
        int entrances = (int) deployment.entrances().stream()
                .filter(Set.copyOf(script.founders())::contains)
                .count();
        Workload workload = settings.get("workload.trace").is("none")
                ? ZipfWorkload.read(settings, streams, entrances)
                : TraceWorkload.read(settings, streams, traces);
        long endMicros = end(settings, warmUpMicros, workload.endMicros(), notes);
        if (script.lines().stream().anyMatch(line -> line.step().atMicros() >= endMicros)) {
            notes.accept("the run ends at " + Micros.format(endMicros) + ", so the script's later steps are not taken");
        }
        return new Scenario(
                settings,
                streams,
                deployment,
                Network.read(settings),
                settings.get("network.origin-latency").as(Unit.MICROS),
                workload,
                habits,
                script,
                Detection.read(settings),
                settings.get("audit").asBoolean(),
                warmUpMicros,
                endMicros,
                expectations);
    }

    /** The same run with nothing going wrong, and nothing expected of it. */
    public Scenario withoutFaults() {
        return new Scenario(
                settings,
                streams,
                deployment,
                network,
                originLatencyMicros,
                workload,
                habits,
                script.withoutFaults(),
                detection,
                false,
                warmUpMicros,
                endMicros,
                List.of());
    }

    private static long end(Settings settings, long warmUpMicros, OptionalLong traceEnd, Consumer<String> notes) {
        Setting duration = settings.get("duration");
        if (traceEnd.isEmpty()) {
            return warmUpMicros + (duration.is("auto") ? Micros.DAY : duration.asPositive(Unit.MICROS));
        }
        String span = "the trace spans " + Micros.format(traceEnd.getAsLong());
        if (warmUpMicros >= traceEnd.getAsLong()) {
            throw settings.get("warm-up")
                    .invalid(span + ", so nothing would be measured. Shorten the warm-up, as with --set warm-up=0");
        }
        long end = duration.is("auto") ? Long.MAX_VALUE : warmUpMicros + duration.asPositive(Unit.MICROS);
        if (end < traceEnd.getAsLong()) {
            notes.accept(span + ", but the run ends at " + Micros.format(end) + "; duration=auto replays all of it");
        }
        return Math.min(end, traceEnd.getAsLong());
    }
}
