package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.script.Script;
import dev.matinee.harness.script.Step;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** Starts and stops the servers as the script says, and tells the other servers and the clients. */
final class Members {
    private final Stage stage;
    private final Recorder recorder;
    private final Audience audience;
    private final SortedSet<ServerId> present = new TreeSet<>();
    private final Map<ServerId, Long> incarnations = new HashMap<>();

    Members(Stage stage, Recorder recorder, Audience audience) {
        this.stage = stage;
        this.recorder = recorder;
        this.audience = audience;
    }

    void play(Script script, long endMicros) {
        present.addAll(script.founders());
        script.founders().forEach(this::start);
        script.steps().stream()
                .filter(step -> step.atMicros() < endMicros)
                .forEach(step -> stage.media().at(step.atMicros(), () -> take(step)));
    }

    private void take(Step step) {
        ServerId server = step.server();
        if (step instanceof Step.Join) {
            present.add(server);
            start(server);
            announce(server, true);
        } else {
            present.remove(server);
            stage.cue(server, new Cue.Stop());
            recorder.stopped(stage.media().nowMicros(), server);
            announce(server, false);
            audience.onServerGone(server);
        }
    }

    private void start(ServerId server) {
        long incarnation = incarnations.merge(server, Context.FIRST_INCARNATION, (last, first) -> last + 1);
        recorder.started(server);
        stage.cue(server, new Cue.Start(incarnation, othersThan(server)));
        audience.onServerUp(server);
    }

    private void announce(ServerId server, boolean up) {
        othersThan(server).forEach(other -> stage.cue(other, new Cue.Membership(server, up)));
    }

    private List<ServerId> othersThan(ServerId server) {
        return present.stream().filter(other -> !other.equals(server)).toList();
    }
}
