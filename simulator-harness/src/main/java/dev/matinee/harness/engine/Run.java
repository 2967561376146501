package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleConsumer;

/** Plays one scenario on one stage, from the first request until the last has settled. */
public final class Run {
    /** A protocol on a network that loses everything would retry for ever. */
    private static final int MAX_TIMEOUTS_TO_SETTLE = 100;

    private final Scenario scenario;
    private final Recorder recorder;
    private final Stage stage;
    private final Audience audience;

    private Run(Scenario scenario, Stage.Factory stages) {
        this.scenario = scenario;
        this.recorder = new Recorder(scenario);
        Set<String> metricNames = recorder.metrics().asMap().keySet();
        scenario.expectations().forEach(expectation -> expectation.requireMetricAmong(metricNames));
        this.stage = stages.open(scenario, recorder, this::onReply);
        this.audience = new Audience(scenario, stage, recorder);
    }

    /**
     * Plays the scenario to its end.
     *
     * @param progress hears what share of the run is done
     */
    public static Result play(Scenario scenario, Stage.Factory stages, DoubleConsumer progress) {
        Run run = new Run(scenario, stages);
        try (Stage stage = run.stage) {
            new Members(stage, run.recorder, run.audience).play(scenario.script(), scenario.endMicros());
            run.admitViewers(progress);
            run.settle();
        }
        return run.result();
    }

    private void onReply(ServerId from, Reply reply) {
        audience.onReply(from, reply);
    }

    private void admitViewers(DoubleConsumer progress) {
        Iterator<Arrival> arrivals = scenario.workload().arrivals();
        while (arrivals.hasNext()) {
            Arrival arrival = arrivals.next();
            if (arrival.atMicros() >= scenario.endMicros()) {
                break;
            }
            stage.runUntil(arrival.atMicros());
            audience.arrive(arrival);
            progress.accept((double) arrival.atMicros() / scenario.endMicros());
        }
        stage.runUntil(scenario.endMicros());
    }

    /** Lets the last requests finish. One may be waiting on the media clock, as for a batch. */
    private void settle() {
        Network network = scenario.network();
        long patienceMicros = MAX_TIMEOUTS_TO_SETTLE * Math.max(network.timeoutMicros(), network.slowestMicros());
        stage.quieten(patienceMicros);
        long giveUpMicros = scenario.endMicros() + Deployment.MAX_WAIT_MICROS;
        while (audience.calls().areWaiting() && stage.media().nextMicros() < giveUpMicros) {
            stage.runUntil(stage.media().nextMicros());
            stage.quieten(patienceMicros);
        }
        audience.calls().giveUp();
    }

    private Result result() {
        Metrics metrics = recorder.metrics();
        List<String> failures = new ArrayList<>();
        recorder.violations().firstFew().forEach(violation -> failures.add("invariant broken " + violation));
        scenario.expectations()
                .forEach(expectation -> expectation.failure(metrics).ifPresent(failures::add));
        return new Result(scenario.streams().seed(), recorder.digest(), metrics, failures);
    }
}
