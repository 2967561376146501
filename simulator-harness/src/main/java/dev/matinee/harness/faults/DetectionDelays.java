package dev.matinee.harness.faults;

import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;

/**
 * How long it takes to detect a failure and to recover from it.
 *
 * @param byServersMicros in virtual time, the delay until the other servers take a silent server for dead
 * @param reviveMicros in virtual time, the delay until a faulty JVM's servers restart on other JVMs
 * @param byClientsMicros in any run, the delay until the clients' load balancer takes a silent JVM for dead
 * @param moves the delays of changes that are planned, and so need no detection
 */
public record DetectionDelays(long byServersMicros, long reviveMicros, long byClientsMicros, MoveDelays moves) {

    public static DetectionDelays read(Settings settings) {
        return new DetectionDelays(
                settings.get("cluster.detection-time").asPositive(Unit.MICROS),
                settings.get("cluster.revival-time").asPositive(Unit.MICROS),
                settings.get("cluster.health-check-time").asPositive(Unit.MICROS),
                MoveDelays.read(settings));
    }
}
