package dev.matinee.node;

/** What a driver sends to a gateway. */
public sealed interface ToNode extends Envelope permits ToNode.Setup, ToNode.StartClock, ToServer {

    /** Prepares a JVM for a run. It answers {@link ToDriver.Ready} once it is a member of the cluster. */
    record Setup(String driver, String settings, long seed, boolean lockstep, double speed) implements ToNode {}

    /** Media time was zero at this moment of the calendar. */
    record StartClock(long epochMicros) implements ToNode {}
}
