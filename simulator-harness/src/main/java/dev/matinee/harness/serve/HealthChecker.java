package dev.matinee.harness.serve;

import dev.matinee.core.settings.Micros;
import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.upstream.UpstreamClient;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.function.Consumer;

/**
 * The load balancer's check of one real proxy. It asks for {@code /health} again and again. The proxy is up from its
 * first good answer until it has given none for {@code cluster.health-check-time}.
 */
final class HealthChecker {
    /** A silence is thus timed to within a sixth, and one slow answer does not fail the check. */
    private static final int PROBES_PER_CHECK_TIME = 6;

    private final WallClockLoop loop;
    private final UpstreamClient statusPort;
    private final long checkMicros;
    private final Consumer<Boolean> onChange;

    private boolean up;
    private boolean probing;
    private long lastAnswerMicros;

    /** The time on the network clock before which the proxy is not taken to be up, whatever it answers. */
    private long admitMicros;

    /** The consumer is told of each change, with true if the proxy has come up. */
    HealthChecker(WallClockLoop loop, UpstreamClient statusPort, long checkMicros, Consumer<Boolean> onChange) {
        this.loop = loop;
        this.statusPort = statusPort;
        this.checkMicros = checkMicros;
        this.onChange = onChange;
    }

    boolean isUp() {
        return up;
    }

    /** Checks the proxy now, and from then on regularly. */
    void start() {
        long nowMicros = loop.networkClock().nowMicros();
        if (nowMicros - lastAnswerMicros >= checkMicros) {
            setUp(false);
        }
        if (!probing && nowMicros >= admitMicros) {
            probe();
        }
        loop.networkClock()
                .at(nowMicros + Math.max(Micros.MILLISECOND, checkMicros / PROBES_PER_CHECK_TIME), this::start);
    }

    private void probe() {
        probing = true;
        FutureCallbacks.then(
                statusPort.requestFromOrigin(loop.sockets(), HttpMethod.GET, "/health", EmptyHttpHeaders.INSTANCE),
                Runnable::run,
                answer -> {
                    answer.close();
                    loop.post(() -> onProbeEnded(answer.response().status().equals(HttpResponseStatus.OK)));
                },
                failure -> loop.post(() -> onProbeEnded(false)));
    }

    private void onProbeEnded(boolean healthy) {
        probing = false;
        if (healthy && loop.networkClock().nowMicros() >= admitMicros) {
            lastAnswerMicros = loop.networkClock().nowMicros();
            setUp(true);
        }
    }

    /** Takes the proxy to be down from now until at least this time on the network clock. */
    void withdrawUntil(long networkMicros) {
        admitMicros = networkMicros;
        setUp(false);
    }

    private void setUp(boolean isUp) {
        if (up != isUp) {
            up = isUp;
            onChange.accept(isUp);
        }
    }
}
