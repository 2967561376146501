package dev.matinee.harness.report;

import dev.matinee.harness.engine.Result;
import java.util.Map;

/**
 * One run among those of a command.
 *
 * @param settings the keys that tell it from the others, each with text or a number
 */
public record Variant(Map<String, Object> settings, Result result) {}
