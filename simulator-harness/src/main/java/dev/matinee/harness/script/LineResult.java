package dev.matinee.harness.script;

import dev.matinee.node.status.JsonWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What one line of a script did.
 *
 * @param line its number, from 1
 * @param nowMicros the script's time afterwards
 * @param entries its transcript, up to any failure
 */
public record LineResult(int line, long nowMicros, List<TranscriptEntry> entries, Optional<Failure> failure) {

    /** Why a line failed. */
    public enum Cause {
        /** An assertion or an invariant does not hold. */
        FAILED_CHECK,
        /** The line could not be understood or cannot be done, and has changed nothing. */
        BAD_INPUT,
        /** A server has thrown an exception, or a JVM has failed. */
        UNFINISHED
    }

    /** The message starts with the script's name and the line's number. */
    public record Failure(Cause cause, String message, RuntimeException error) {}

    public List<String> transcript() {
        return entries.stream().map(TranscriptEntry::text).toList();
    }

    /** Returns the line of JSON that answers a line under {@code --json}. */
    public String json() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("format", 1);
        fields.put("line", line);
        fields.put("ok", failure.isEmpty());
        failure.ifPresent(failed -> fields.put("error", failed.message()));
        fields.put("now_us", nowMicros);
        fields.put("transcript", transcript());
        fields.put("events", entries.stream().map(TranscriptEntry::event).toList());
        return JsonWriter.line(fields);
    }
}
