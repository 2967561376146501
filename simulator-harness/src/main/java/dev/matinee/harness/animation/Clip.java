package dev.matinee.harness.animation;

import dev.matinee.harness.trace.text.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * One stretch of the animation: how the servers look at its start, and then a step for each thing that happens. It has
 * a bounded size, and ignores whatever comes after it is full.
 */
public final class Clip {
    /** What a message to or from a viewer has at one end. */
    public static final String CLIENT = "client";

    private static final int MAX_TEXT_CHARS = 160;
    private static final int MAX_LINES = 6;

    /** What happens in a step. */
    public enum Kind {
        /** A line of a script, or a step of a scenario's script that is no fault. */
        COMMAND,
        FAULT,
        /** All servers and messages are removed. */
        CLEAR,
        /** A message sets out, and stays in flight until a step with the same id. */
        SEND,
        DELIVER,
        DROP,
        /** A message makes its whole trip in one step. */
        PASS,
        /** A message sets out, and is lost on its way. */
        LOSE,
        /** Something happens at one server. */
        LOCAL
    }

    private final int maxSteps;
    private final Map<String, ServerPicture> firstPictures = new LinkedHashMap<>();
    private final Map<String, ServerPicture> latestPictures = new HashMap<>();
    private final List<Map<String, Object>> steps = new ArrayList<>();
    private Map<String, ServerPicture> picturesOfLastStep = firstPictures;
    private final String title;
    private String pendingNote = "";
    private boolean isCut;

    public Clip(String title, int maxSteps) {
        this.title = title;
        this.maxSteps = maxSteps;
    }

    /** Adds a step that concerns no server in particular. */
    public void addCaption(long atMicros, Kind kind, String text) {
        add(atMicros, kind, text, Map.of());
    }

    public void addLocal(long atMicros, String server, String text) {
        add(atMicros, Kind.LOCAL, text, Map.of("from", server));
    }

    /** Adds a step of a message. Only one that stays in flight needs an id. */
    public void addMessage(long atMicros, Kind kind, long id, String from, String to, String text) {
        add(atMicros, kind, text, Map.of("id", id, "from", from, "to", to));
    }

    /** Has the next step bring this explanation, which stays until another replaces it. */
    public void explain(String sentence) {
        pendingNote = (pendingNote + " " + sentence).strip();
    }

    /** Adds an empty step for an explanation that no step has followed. */
    public void showLastNote(long atMicros) {
        if (!pendingNote.isEmpty()) {
            addCaption(atMicros, Kind.COMMAND, "");
        }
    }

    private void add(long atMicros, Kind kind, String text, Map<String, Object> ends) {
        isCut |= steps.size() >= maxSteps;
        if (!isCut) {
            Map<String, Object> step = new TreeMap<>(ends);
            step.put("at_us", atMicros);
            step.put("kind", kind.name().toLowerCase(Locale.ROOT));
            step.put("text", TextFile.shorten(text, MAX_TEXT_CHARS));
            if (!pendingNote.isEmpty()) {
                step.put("note", TextFile.shorten(pendingNote, 5 * MAX_TEXT_CHARS));
            }
            picturesOfLastStep = new LinkedHashMap<>();
            step.put("servers", picturesOfLastStep);
            steps.add(step);
        }
        pendingNote = "";
    }

    /** Says how a server looks after the latest step or, before any step, at the start. */
    public void draw(String server, ServerPicture picture) {
        ServerPicture shortened = new ServerPicture(
                picture.status(),
                picture.usedBytes(),
                picture.capacityBytes(),
                picture.lines().stream()
                        .limit(MAX_LINES)
                        .map(line -> TextFile.shorten(line, MAX_TEXT_CHARS))
                        .toList());
        if (!isCut && !shortened.equals(latestPictures.put(server, shortened))) {
            picturesOfLastStep.put(server, shortened);
        }
    }

    /** Returns whether the clip has had to leave something out. */
    public boolean isCut() {
        return isCut;
    }

    /** Returns the clip in the form that {@code animation.js} reads. */
    public Map<String, Object> data() {
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("title", title);
        data.put("servers", firstPictures);
        data.put("steps", steps);
        data.put("cut", isCut);
        return data;
    }
}
