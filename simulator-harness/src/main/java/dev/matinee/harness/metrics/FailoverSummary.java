package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import java.util.List;

/**
 * What one fault cost, from its start until the next fault or the end of the run.
 *
 * @param fault the step of the script, such as {@code crash host-3}, or what the driver saw of a fault made by hand
 * @param servers the names of the servers that the fault put out of action
 */
public record FailoverSummary(String fault, List<String> servers, Metrics costs) {}
