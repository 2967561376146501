package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.metrics.Failover;
import dev.matinee.harness.metrics.Period;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.metrics.Witness;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.Script;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Plays one scenario on one stage, from the first request until the last has settled. */
public final class Run implements Stage.Clients {
    /** A protocol on a network that loses everything would retry for ever. */
    private static final int MAX_TIMEOUTS_TO_SETTLE = 100;

    /** What an audit allows, after the last stream's end, for reservations to expire. */
    private static final long EXPIRY_MICROS = 5 * Micros.MINUTE;

    private final Scenario scenario;
    private final Recorder recorder;
    private final Stage stage;
    private final Audience audience;
    private final long patienceMicros;
    private long longestVideoMicros;
    private Metrics wire = new Metrics();

    private Run(Scenario scenario, List<Script.Line> faults, Stage.Factory stages, List<Witness> witnesses) {
        this.scenario = scenario;
        this.recorder =
                new Recorder(scenario, new Period(scenario.warmUpMicros(), scenario.endMicros()), faults, witnesses);
        checkExpectations(scenario);
        this.stage = stages.open(scenario, recorder, this);
        this.audience = new Audience(scenario, stage, recorder);
        Network network = scenario.network();
        this.patienceMicros = MAX_TIMEOUTS_TO_SETTLE * Math.max(network.timeoutMicros(), network.slowestMicros())
                + scenario.detection().reviveMicros()
                + 2 * scenario.detection().byServersMicros();
    }

    /**
     * Plays the scenario to its end. If it has faults, it is then played again in virtual time without them, to see
     * what they cost.
     *
     * @param progress hears what share of the run is done
     */
    public static Result play(Scenario scenario, Stage.Factory stages, DoubleConsumer progress, Witness... witnesses) {
        List<Script.Line> faults = scenario.script().faultsBefore(scenario.endMicros());
        Run run = new Run(scenario, faults, stages, List.of(witnesses)).playToEnd(progress);
        if (faults.isEmpty()) {
            return run.result(List.of());
        }
        Run calm = new Run(scenario.withoutFaults(), faults, Simulation::new, List.of()).playToEnd(share -> {});
        return run.result(run.recorder.incidents().against(calm.recorder.incidents(), scenario.deployment()));
    }

    public static void checkExpectations(Scenario scenario) {
        scenario.expectations().forEach(expectation -> expectation.requireMetricAmong(metricNames(scenario)));
    }

    public static Set<String> metricNames(Scenario scenario) {
        return new Recorder(scenario, new Period(0, 1), List.of(), List.of())
                .metrics()
                .asMap()
                .keySet();
    }

    /** Plays in virtual time, for the invariants and the metrics alone. */
    public static Result check(Scenario scenario) {
        return new Run(scenario, List.of(), Simulation::new, List.of())
                .playToEnd(share -> {})
                .result(List.of());
    }

    private Run playToEnd(DoubleConsumer progress) {
        try (stage) {
            stage.start();
            scheduleScript();
            admitViewers(progress);
            if (scenario.audit()) {
                stage.calm();
            }
            settle();
            if (scenario.audit()) {
                audit();
            }
            wire = stage.wire();
        }
        return this;
    }

    @Override
    public void onReply(ServerId from, Reply reply) {
        audience.onReply(from, reply);
    }

    @Override
    public void onHealth(ServerId server, boolean up) {
        audience.onHealth(server, up);
    }

    private void scheduleScript() {
        for (Script.Line line : scenario.script().lines()) {
            if (line.step().atMicros() < scenario.endMicros()) {
                stage.media().at(line.step().atMicros(), () -> {
                    recorder.incidents().begin(line, stage.network().nowMicros());
                    stage.take(line.step());
                });
            }
        }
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
            longestVideoMicros = Math.max(longestVideoMicros, arrival.video().lengthMicros());
            progress.accept((double) arrival.atMicros() / scenario.endMicros());
        }
        stage.runUntil(scenario.endMicros());
    }

    /** Lets the last requests finish. One may be waiting on the media clock, as for a batch. */
    private void settle() {
        stage.quieten(patienceMicros);
        long giveUpMicros = scenario.endMicros() + Deployment.MAX_WAIT_MICROS;
        while (audience.calls().areWaiting() && stage.media().nextMicros() < giveUpMicros) {
            stage.runUntil(stage.media().nextMicros());
            stage.quieten(patienceMicros);
        }
        audience.calls().giveUp();
    }

    private void audit() {
        recorder.stopMeasuring();
        Audit audit = scenario.deployment().audit();
        Consumer<String> violation =
                what -> recorder.violations().add(stage.media().nowMicros(), what);
        stage.runUntil(stage.media().nowMicros() + audit.settlingMicros());
        stage.quieten(patienceMicros);
        audit.disagreements(stage.servers()).forEach(violation);
        if (scenario.deployment().opensStreams()) {
            stage.runUntil(stage.media().nowMicros() + longestVideoMicros + EXPIRY_MICROS);
            audit.leaks(stage.servers()).forEach(violation);
        }
    }

    private Result result(List<Failover> failovers) {
        return Result.of(scenario, recorder, wire, failovers);
    }
}
