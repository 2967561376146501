package dev.matinee.harness.transfer;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.ByteTotals;
import dev.matinee.harness.metrics.LinkTraffic;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.harness.topology.LinkPath;
import it.unimi.dsi.fastutil.longs.LongList;

/**
 * Counts the bytes that cross each link, and passes them to the recorder period by period. It also checks that no link
 * has carried more in a period than its bandwidth allows. That check uses the bytes that connections have moved, and so
 * does not depend on the rates that the solver believes it has given them.
 */
final class LinkMeter {
    private final LinkLayout layout;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private long periodStartMicros;
    private long[] bytesByLink;
    private long bytesAcrossCluster;
    /** Positions are whole bytes, so each count can include up to one byte of the period before. */
    private long roundingBytes;

    LinkMeter(LinkLayout layout, EventQueue clock, RunRecorder recorder) {
        this.layout = layout;
        this.clock = clock;
        this.recorder = recorder;
        this.bytesByLink = new long[layout.linkCount()];
    }

    void add(LinkPath path, long bytes) {
        for (int i = 0; i < path.links().size(); i++) {
            int link = path.links().getInt(i);
            bytesByLink[link] = ByteTotals.add(bytesByLink[link], bytes);
        }
        bytesAcrossCluster += path.crossesCluster() ? bytes : 0;
        roundingBytes++;
    }

    /** Ends a period now. Everything that has moved until now must have been added. */
    void endPeriod() {
        long nowMicros = clock.nowMicros();
        for (int link = 0; link < bytesByLink.length; link++) {
            // A flow ends at a whole microsecond, so the period is taken to be one longer.
            double allowedBytes = (double) layout.capacityOf(link)
                    / Byte.SIZE
                    * (double) (nowMicros - periodStartMicros + 1)
                    / Micros.SECOND;
            if (layout.capacityOf(link) != LinkLayout.UNLIMITED
                    && (double) (bytesByLink[link] - roundingBytes) > allowedBytes * (1 + 1e-9)) {
                reportViolation("the link " + layout.nameOf(link) + " has carried more than its bandwidth allows");
            }
        }
        recorder.transfers()
                .recordTraffic(
                        new LinkTraffic(periodStartMicros, nowMicros, LongList.of(bytesByLink), bytesAcrossCluster));
        periodStartMicros = nowMicros;
        bytesByLink = new long[bytesByLink.length];
        bytesAcrossCluster = 0;
        roundingBytes = 0;
    }

    void reportViolation(String description) {
        recorder.violations().add(clock.nowMicros(), description);
    }
}
