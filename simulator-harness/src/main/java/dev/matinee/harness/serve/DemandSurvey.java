package dev.matinee.harness.serve;

import dev.matinee.harness.media.Presentation;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import java.util.Iterator;
import java.util.LongSummaryStatistics;

/** Looks through a run's workload before the run, for how large its objects are and how long its viewers stay. */
final class DemandSurvey {
    private final LongSummaryStatistics sizes = new LongSummaryStatistics();
    private long endMicros;

    DemandSurvey(Scenario scenario) {
        endMicros = scenario.endMicros();
        scenario.players()
                .ifPresent(players -> players.liveViewers(scenario.endMicros())
                        .forEach(viewer -> add(viewer.startMicros(), viewer.channel())));
        for (Iterator<Arrival> arrivals = scenario.workload().arrivals(); arrivals.hasNext(); ) {
            Arrival arrival = arrivals.next();
            if (arrival.atMicros() >= scenario.endMicros()) {
                break;
            }
            scenario.players()
                    .ifPresentOrElse(
                            players -> add(
                                    arrival.atMicros(),
                                    players.catalog().presentationOf(arrival.video(), arrival.wantedBytes())),
                            () -> sizes.accept(arrival.video().sizeBytes()));
        }
    }

    private void add(long startMicros, Presentation watched) {
        sizes.accept(watched.table().largestBytes());
        endMicros = Math.max(endMicros, startMicros + watched.table().startMicros(watched.segmentCount()));
    }

    /** Returns the size of what each client asks for or, if it has a player, of its largest segment. */
    LongSummaryStatistics sizes() {
        return sizes;
    }

    /** Returns when the run would end if every viewer played straight through with no stall. */
    long endMicros() {
        return endMicros;
    }
}
