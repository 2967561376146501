package dev.matinee.harness.script;

import java.util.Map;

/**
 * One line of a transcript.
 *
 * @param event the same in parts, for a program. It always has a {@code kind}.
 */
public record TranscriptEntry(String text, Map<String, Object> event) {}
