package dev.matinee.harness.scenario;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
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
import java.util.Set;
import java.util.function.Consumer;

/**
 * One run, read and checked: everything that can be refused without reading its trace is refused here.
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
        Span span,
        List<Expectation> expectations) {

    public static Scenario read(Settings written, Traces traces, Consumer<String> notes) {
        Settings settings = FrameFiles.inline(written);
        RandomStreams streams = RandomStreams.read(settings);
        Deployment deployment = Protocols.read(settings).deploy(settings, streams);
        List<Expectation> expectations =
                settings.get("expect").asList().stream().map(Expectation::read).toList();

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
        Span span = new Span(settings, workload, notes);
        if (script.lines().stream().anyMatch(line -> line.step().atMicros() >= span.endMicros())) {
            notes.accept("the run ends at " + Micros.format(span.endMicros())
                    + ", so the script's later steps are not taken");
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
                span,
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
                span,
                List.of());
    }

    public long warmUpMicros() {
        return span.warmUpMicros();
    }

    /** The end of the measured period. Asking has the trace read. */
    public long endMicros() {
        return span.endMicros();
    }
}
