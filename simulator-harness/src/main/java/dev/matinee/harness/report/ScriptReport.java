package dev.matinee.harness.report;

import dev.matinee.harness.animation.Clip;
import dev.matinee.harness.script.LineResult;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.node.status.JsonWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Collects the report of a script: its animation, and its lines with their transcripts. */
public final class ScriptReport implements ScriptFile.LineListener {
    /** The page stays small enough to open, however long the script is. */
    private static final int MAX_LINES = 5_000;

    private static final int MAX_LINE_CHARS = 300;

    private final Clip clip;
    private final List<String> lines = new ArrayList<>();

    public ScriptReport(Clip clip) {
        this.clip = clip;
    }

    @Override
    public void onLine(String text, LineResult result) {
        ScriptFile.withTranscript(text, result).stream()
                .limit(MAX_LINES - lines.size())
                .forEach(line -> lines.add(TextFile.shorten(line, MAX_LINE_CHARS)));
    }

    String json() {
        return JsonWriter.document(Map.of("script", lines));
    }

    /** Returns the data in the form that {@code lesson.js} reads. */
    Map<String, Object> pageData(String title, String command) {
        return new TreeMap<>(Map.of("title", title, "command", command, "clip", clip.data(), "lines", lines));
    }
}
