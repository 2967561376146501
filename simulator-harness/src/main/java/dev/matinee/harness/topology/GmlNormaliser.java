package dev.matinee.harness.topology;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites the parts of a GML text that real files have and that the parser does not accept, and keeps every line where
 * it was. An id that is a string, as on the edges of the Internet Topology Zoo, becomes a number. A number with an
 * exponent or a plus sign becomes a string, which does no harm because attributes are read as text.
 */
final class GmlNormaliser {
    /** Strings and comments are matched too, so that nothing inside them is rewritten. */
    private static final Pattern TOKEN = Pattern.compile("(?<key>\\b(?:id|source|target)\\s++)\"(?<id>[^\"]*+)\""
            + "|\"[^\"]*+\"|#[^\\n]*+"
            + "|(?<edge>\\bedge\\s*+\\[)"
            + "|(?<=\\s)(?<number>\\+[\\d.]++|[+-]?[\\d.]++[eE][+-]?\\d++)(?=[\\s\\]])");
    /** The numbers that stand for strings start far above those that a file uses itself. */
    private static final int FIRST_NUMBER_FOR_STRING = 1_000_000_000;

    private final Map<String, Integer> numbersById = new HashMap<>();
    private final StringBuilder text = new StringBuilder();
    private int edgeCount;

    GmlNormaliser(String original) {
        Matcher token = TOKEN.matcher(original);
        while (token.find()) {
            edgeCount += token.group("edge") == null ? 0 : 1;
            token.appendReplacement(text, Matcher.quoteReplacement(rewrite(token)));
        }
        // The parser needs a line break after a comment.
        token.appendTail(text).append('\n');
    }

    private String rewrite(Matcher token) {
        String id = token.group("id");
        if (id != null) {
            return token.group("key") + (id.matches("\\d{1,9}") ? id : numberOf(id));
        }
        return token.group("number") == null ? token.group() : '"' + token.group() + '"';
    }

    private int numberOf(String id) {
        return numbersById.computeIfAbsent(id, unused -> FIRST_NUMBER_FOR_STRING + numbersById.size());
    }

    String text() {
        return text.toString();
    }

    /** Returns how many edges the text has. The parser silently drops one that is incomplete. */
    int edgeCount() {
        return edgeCount;
    }
}
