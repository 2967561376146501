package dev.matinee.harness.live;

import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.node.message.ToDriver;
import java.util.List;

/**
 * The processes on which a live run begins, numbered from 0. The methods that act on them are only for processes that
 * the driver has started. A script that needs them on any other is refused before the run.
 */
interface NodeGroup extends AutoCloseable {
    /** Joins the nodes into one cluster if need be, and returns their descriptions once all are ready. */
    List<ToDriver.Description> formCluster(NodeHandshake handshake);

    /**
     * Called periodically during a run. Replaces a JVM whose exit was expected, and fails the run on any other exit.
     */
    default void supervise() {}

    /** Applies a crash, a pause or a resume to a process, and takes note of any other step. */
    default void applyFault(ScriptStep step) {}

    /** Says that a JVM is about to end because it was drained, and must not be replaced until {@link #restart}. */
    default void retire(int jvm) {}

    /** Starts a new JVM in place of one that has crashed or was drained, as soon as that one has ended. */
    default void restart(int jvm) {}

    /** Returns whether this JVM, if it is not in the cluster, will soon be replaced by one that is. */
    default boolean willReplace(int jvm) {
        return false;
    }

    /** Returns the text that identifies the JVM in a note to the user. */
    String describe(int jvm);

    /**
     * Returns text to append to a failure's message, such as the JVMs' last output. A line break precedes each line.
     */
    default String diagnostics() {
        return "";
    }

    @Override
    default void close() {}
}
