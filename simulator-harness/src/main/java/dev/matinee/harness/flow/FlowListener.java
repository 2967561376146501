package dev.matinee.harness.flow;

/** Hears what becomes of a flow. It is never called from within a call that starts or stops a flow. */
@FunctionalInterface
public interface FlowListener {
    /** All the flow's bytes have moved. */
    void onDone();

    /** A link that only branches cross is holding the flow back, so its trunk alone would be faster. */
    default void onSlowBranch(int link) {}
}
