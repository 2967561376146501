package dev.matinee.harness.trace;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.text.Input;
import dev.matinee.harness.text.Lines;
import java.util.function.Consumer;

/** What a format needs to read one file. */
record Reading(Input input, TraceOptions options, Requests requests, LeftOut leftOut, Consumer<String> notes) {
    Lines lines() {
        return new Lines(input.file(), input.stream());
    }

    /** A row that is cut short can still look whole, so all that can be done is to say so. */
    void checkEnd(Lines lines) {
        if (lines.isUnfinished()) {
            notes.accept("its last line has no line break, so the file may be truncated");
        }
    }

    BadInputException lacksSizes() {
        return new BadInputException(
                input.file() + ": has no sizes. Give every video one, as in --size 10MB (workload.size), or count "
                        + "objects, as in --capacity 1000objects, or name the column, as in --columns size=3.");
    }
}
