package dev.matinee.harness.library;

import java.util.List;
import java.util.Map;

/**
 * What one fault of a run cost, from its start until the next fault or the end of the run. {@code --json} prints the
 * same under {@code failover}.
 *
 * @param fault the step of the script, such as {@code crash host-3}, or what the driver saw of a fault made by hand
 * @param servers the names of the servers that the fault put out of action
 * @param costs the figures by name. One that does not apply to this fault is absent.
 */
public record Failover(String fault, List<String> servers, Map<String, Number> costs) {}
