package dev.matinee.harness.live;

import dev.matinee.harness.script.Step;
import java.util.Optional;

/** The JVMs that a run plays on, numbered from 0. */
interface Fleet extends AutoCloseable {

    int size();

    /** Empty while the JVM is not there. */
    Optional<String> address(int jvm);

    /** Gets every JVM set up and into one cluster, and waits until each has said that it is ready. */
    void assemble(Session session);

    /** Called now and then during a run. It fails the run if a JVM has ended that should not have. */
    default void tend(Session session) {}

    /** Does what a script says to a JVM. */
    void take(Step step, Session session);

    String describe(int jvm);

    /** What may explain a failure, each line on a new one. */
    String lastOutput();

    @Override
    default void close() {}
}
