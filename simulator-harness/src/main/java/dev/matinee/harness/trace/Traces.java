package dev.matinee.harness.trace;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The traces of one command. Each is read once, however many runs use it. */
public final class Traces {
    private final Map<TraceOptions, Trace> read = new HashMap<>();
    private final Consumer<String> notes;

    public Traces(Consumer<String> notes) {
        this.notes = notes;
    }

    public Trace read(TraceOptions options) {
        return read.computeIfAbsent(options, unread -> CsvTrace.read(unread, notes));
    }
}
