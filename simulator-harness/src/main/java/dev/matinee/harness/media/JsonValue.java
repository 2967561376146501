package dev.matinee.harness.media;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.text.TextFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One value of a user's JSON file. Each method that finds another kind of value than it needs throws an error with
 * the file, the line and the value's name.
 *
 * @param content the fields of an object, the items of a list, or the text of anything else
 */
record JsonValue(Path file, int line, String name, Object content) {
    private record Fields(Map<String, JsonValue> byName) {}

    private record Items(List<JsonValue> inOrder) {}

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    static JsonValue parse(Path file, String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            if (parser.nextToken() == null) {
                throw new BadInputException(file + ": is empty");
            }
            JsonValue value = read(file, parser, "the file");
            if (parser.nextToken() != null) {
                throw read(file, parser, "the file").invalid("goes on after its JSON value has ended");
            }
            return value;
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
            // The library's messages go on to name its own classes and options, which a user cannot set.
            String cause = e.getOriginalMessage()
                    .replaceFirst("(?s)(: enable| \\(start marker| \\(not recognized|, from `).*", "");
            throw new BadInputException(file + line + ": is not valid JSON: " + TextFile.shorten(cause), e);
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }

    /** Reads the value that starts at the parser's present token. The parser itself limits the depth of nesting. */
    private static JsonValue read(Path file, JsonParser parser, String name) throws IOException {
        int line = parser.currentTokenLocation().getLineNr();
        if (parser.isExpectedStartObjectToken()) {
            Map<String, JsonValue> fields = new HashMap<>();
            for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                parser.nextToken();
                fields.put(field, read(file, parser, field));
            }
            return new JsonValue(file, line, name, new Fields(fields));
        }
        if (parser.isExpectedStartArrayToken()) {
            List<JsonValue> items = new ArrayList<>();
            String itemName = "an item of " + name;
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(read(file, parser, itemName));
            }
            return new JsonValue(file, line, name, new Items(items));
        }
        return new JsonValue(file, line, name, parser.getText());
    }

    JsonValue field(String field) {
        JsonValue value = content instanceof Fields fields ? fields.byName().get(field) : null;
        if (value == null) {
            throw invalid("must be an object with the field " + field);
        }
        return value;
    }

    /** Returns the items of a list that has at least one. */
    List<JsonValue> items() {
        if (content instanceof Items items && !items.inOrder().isEmpty()) {
            return items.inOrder();
        }
        throw invalid("must be a list of one value or more");
    }

    /** Returns a number, which may be in quotes, multiplied by the factor. The product must be within the bounds. */
    long scaled(double factor, long min, long max) {
        return Unit.decimal(content.toString().strip())
                .map(number -> number.doubleValue() * factor)
                .filter(product -> product >= (double) min && product <= (double) max)
                .map(Math::round)
                .orElseThrow(() -> invalid("must be a number from " + plain((double) min / factor) + " to "
                        + plain((double) max / factor)
                        + (content instanceof String text ? ", but is '" + TextFile.shorten(text) + "'" : "")));
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }

    /** Returns an error about this value, for the caller to throw. */
    BadInputException invalid(String cause) {
        return new BadInputException(file + ":" + line + ": " + name + " " + cause);
    }
}
