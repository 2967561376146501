package dev.matinee.harness.serve;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.node.host.DriverHooks;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import java.io.PrintWriter;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Prints the measurements of one real proxy for its driver, which reads them with a {@link ProxyReportReader}. Each is
 * one line that is written at once, so a proxy that is killed has reported all that it did.
 */
final class ProxyReportWriter implements DriverHooks {
    /** What a report is about. It is the line's second word, and numbers and at most one name follow it. */
    enum Kind {
        MESSAGE,
        COUNT,
        GAUGE,
        HOLDING,
        PEER_DOWN
    }

    static final String PREFIX = "report ";

    private final PrintWriter out;
    private final double speed;
    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());

    ProxyReportWriter(PrintWriter out, double speed) {
        this.out = out;
        this.speed = speed;
    }

    @Override
    public double speed() {
        return speed;
    }

    @Override
    public void onMessage(ServerId from, ServerId to, Message message, boolean lost) {
        print(Kind.MESSAGE, from.index(), to.index(), codec.wireIdOf(message), codec.size(message), lost);
    }

    @Override
    public void onCount(Counter counter, long amount) {
        print(Kind.COUNT, amount, counter.name());
    }

    @Override
    public void onGauge(ServerId server, Gauge gauge, long value, long limit) {
        print(Kind.GAUGE, server.index(), value, limit, gauge.byServer(), gauge.name());
    }

    @Override
    public void onHolding(Holding holding) {
        print(Kind.HOLDING, holding.video(), holding.bytes());
    }

    @Override
    public void onPeerDown(int proxy) {
        print(Kind.PEER_DOWN, proxy);
    }

    private void print(Kind kind, Object... fields) {
        out.println(Stream.of(fields).map(String::valueOf).collect(Collectors.joining(" ", PREFIX + kind + " ", "")));
    }
}
