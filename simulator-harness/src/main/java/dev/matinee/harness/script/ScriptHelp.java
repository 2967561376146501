package dev.matinee.harness.script;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Explains the commands to somebody at a prompt, and suggests their words. */
public final class ScriptHelp {
    private ScriptHelp() {}

    /** Returns a line for each command, or the words that one of them takes. */
    static List<TranscriptEntry> answer(CommandWords help) {
        Stream<String> lines = help.words().isEmpty()
                ? Stream.of(Verb.values()).map(verb -> String.format(Locale.ROOT, "%-12s%s", verb.word(), verb.help()))
                : Stream.of(Verb.named(help.words().get(0))).map(verb -> verb.usage() + ": " + verb.help());
        return lines.map(text -> new TranscriptEntry(text, Map.of("kind", "text")))
                .toList();
    }

    /** Returns the words that could come next, after the complete words of a line. */
    public static List<String> completionsAfter(List<String> words, List<String> serverNames) {
        Verb verb = words.isEmpty() ? Verb.HELP : Verb.find(words.get(0)).orElse(null);
        if (verb == null || verb == Verb.HELP) {
            return verb == null ? List.of() : Verb.words();
        }
        if (verb == Verb.QUIETLY) {
            return completionsAfter(words.subList(1, words.size()), serverNames);
        }
        List<String> completions = new ArrayList<>();
        boolean needsServer = verb.takesServers() && words.size() == 1;
        if (needsServer || (verb.takesServers() && verb.options().isEmpty())) {
            completions.addAll(serverNames);
        }
        if (!needsServer) {
            verb.options().forEach(option -> completions.add(option + "="));
            completions.addAll(verb.flags());
        }
        return completions;
    }
}
