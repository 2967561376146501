package dev.matinee.node;

/** What a driver sends to a gateway. */
public sealed interface ToNode extends Envelope permits ToNode.Setup, ToServer {

    /** Prepares a JVM for a run. It answers {@link ToDriver.Ready} once it is a member of the cluster. */
    record Setup(String driver, String settings, long seed, boolean lockstep) implements ToNode {}
}
