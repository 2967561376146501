package dev.matinee.harness.metrics;

import dev.matinee.harness.faults.FaultScript;

/**
 * Names one fault of a run.
 *
 * @param text what happened, such as {@code crash host-3}
 * @param atMicros when it began, in media time
 */
public record FaultLabel(String text, long atMicros) {
    public static FaultLabel of(FaultScript.Line line) {
        return new FaultLabel(line.text(), line.step().atMicros());
    }
}
