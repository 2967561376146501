package dev.matinee.harness.serve;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Records the lines of a {@link ProxyReportWriter}, at the time at which each reaches the driver. */
record ProxyReportReader(WallClockLoop loop, RunRecorder recorder, AdmissionTracker admissions) {
    /**
     * Records one line.
     *
     * @param isCurrent whether the process that printed it is still the proxy. If not, what it held no longer counts.
     */
    void read(ServerId proxy, String line, boolean isCurrent) {
        Deque<String> fields = new ArrayDeque<>(
                List.of(line.substring(ProxyReportWriter.PREFIX.length()).split(" ", -1)));
        long nowMicros = loop.mediaClock().nowMicros();
        ProxyReportWriter.Kind kind = ProxyReportWriter.Kind.valueOf(fields.remove());
        // Virtual proxies begin with a knowledge of each other, so what real ones send to gain it is not counted.
        if (!loop.hasMediaClockStarted() && kind != ProxyReportWriter.Kind.GAUGE) {
            return;
        }
        switch (kind) {
            case MESSAGE ->
                recorder.recordServerMessage(
                        nowMicros,
                        new ServerMessageInfo(
                                serverOf(fields),
                                serverOf(fields),
                                (int) numberOf(fields),
                                (int) numberOf(fields),
                                null),
                        flagOf(fields),
                        0);
            case COUNT -> {
                long amount = numberOf(fields);
                recorder.count(nowMicros, new Counter(nameOf(fields)), amount);
            }
            case GAUGE -> {
                if (isCurrent) {
                    readGauge(nowMicros, fields);
                }
            }
            case HOLDING ->
                admissions
                        .onHolding(nowMicros, proxy, new Holding(numberOf(fields), numberOf(fields)))
                        .filter(holding -> isCurrent)
                        .ifPresent(holding -> recorder.recordHolding(nowMicros, proxy, holding));
            case PEER_DOWN ->
                recorder.faultCosts()
                        .markDetected(serverOf(fields), loop.networkClock().nowMicros());
        }
    }

    private void readGauge(long nowMicros, Deque<String> fields) {
        ServerId server = serverOf(fields);
        long value = numberOf(fields);
        long limit = numberOf(fields);
        boolean byServer = flagOf(fields);
        recorder.setGauge(nowMicros, server, new Gauge(nameOf(fields), byServer), value, limit);
    }

    private static long numberOf(Deque<String> fields) {
        return Long.parseLong(fields.remove());
    }

    private static ServerId serverOf(Deque<String> fields) {
        return new ServerId((int) numberOf(fields));
    }

    private static boolean flagOf(Deque<String> fields) {
        return Boolean.parseBoolean(fields.remove());
    }

    /** A name is the rest of its line, so it may contain spaces. */
    private static String nameOf(Deque<String> fields) {
        return String.join(" ", fields);
    }
}
