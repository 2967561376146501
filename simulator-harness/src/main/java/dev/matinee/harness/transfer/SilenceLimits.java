package dev.matinee.harness.transfer;

import dev.matinee.core.settings.Unit;
import dev.matinee.harness.scenario.Scenario;

/**
 * How long the receiver of a connection waits for a sender that has gone silent.
 *
 * @param crashedMicros for a sender that has crashed
 * @param byServerMicros for any other, if the receiver is a server
 * @param byClientMicros for any other, if the receiver is a client
 */
record SilenceLimits(long crashedMicros, long byServerMicros, long byClientMicros) {
    /**
     * Returns one {@code network.timeout} for each, unless the servers stand for real proxies. The operating system
     * resets the connections of a real proxy that dies. If one is only silent, a peer waits for {@code
     * serve.peer-timeout}, and a client until the health check has failed.
     */
    static SilenceLimits of(Scenario scenario) {
        long timeoutMicros = scenario.network().timeoutMicros();
        return scenario.modelsServe()
                ? new SilenceLimits(
                        0,
                        scenario.settings().get("serve.peer-timeout").as(Unit.MICROS),
                        scenario.detection().byClientsMicros())
                : new SilenceLimits(timeoutMicros, timeoutMicros, timeoutMicros);
    }

    long microsFor(VideoConnection connection) {
        if (connection.senderLost) {
            return crashedMicros;
        }
        return connection.to.isServer() ? byServerMicros : byClientMicros;
    }
}
