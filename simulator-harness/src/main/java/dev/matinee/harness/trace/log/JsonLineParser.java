package dev.matinee.harness.trace.log;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Optional;

/**
 * Parses lines that are each one JSON object. A nested value is named by its dotted path, such as {@code request.uri}.
 * Of an array only the first element is kept, under the array's own name, because servers write each header of a
 * request as an array of its values. A null is read as empty text.
 */
public final class JsonLineParser implements LineParser {
    /** Some servers do not escape control characters, and nginx by default writes escapes that JSON lacks. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
                    JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(100).build())
            .build();

    @Override
    public Optional<LogLine> parse(String line) {
        if (!line.startsWith("{")) {
            return Optional.empty();
        }
        LogLine fields = new LogLine(new ArrayList<>(), new ArrayList<>());
        try (JsonParser json = FACTORY.createParser(line.endsWith(",") ? line.substring(0, line.length() - 1) : line)) {
            json.nextToken();
            addValue(json, "", fields);
            // A second object on the line would otherwise be lost without a word.
            return json.nextToken() == null ? Optional.of(fields) : Optional.empty();
        } catch (IOException malformed) {
            return Optional.empty();
        }
    }

    /** Adds the value that starts at the current token, and leaves the parser on its last token. */
    private static void addValue(JsonParser json, String path, LogLine fields) throws IOException {
        if (json.currentToken() == JsonToken.START_OBJECT) {
            for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
                json.nextToken();
                addValue(json, path.isEmpty() ? name : path + "." + name, fields);
            }
        } else if (json.currentToken() == JsonToken.START_ARRAY) {
            for (int element = 0; json.nextToken() != JsonToken.END_ARRAY; element++) {
                if (element == 0) {
                    addValue(json, path, fields);
                } else {
                    json.skipChildren();
                }
            }
        } else {
            fields.names().add(path);
            fields.values()
                    .add(
                            json.currentToken() == JsonToken.VALUE_NULL
                                    ? ""
                                    : json.getText().strip());
        }
    }
}
