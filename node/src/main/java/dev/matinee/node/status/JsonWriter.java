package dev.matinee.node.status;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Writes maps, lists, records, numbers and booleans as JSON, an empty optional as null, and any other value as a
 * string. The output depends only on the values and their order, never on the platform or the JDK, so results can be
 * compared byte for byte.
 */
public final class JsonWriter {
    private static final int FORMAT_VERSION = 1;
    private static final Pattern BEFORE_CAPITAL = Pattern.compile("(?=[A-Z])");

    /** Uses Jackson's own way of printing a double, which is the same on every JDK. The JDK's changed in release 19. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();

    private JsonWriter() {}

    /** Returns an indented JSON object with the field {@code format}, the format's version, and then these fields. */
    public static String document(Map<String, ?> fields) {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("format", FORMAT_VERSION);
        document.putAll(fields);
        return render(document, true) + "\n";
    }

    /** Returns the value as JSON on one line, without a line break. */
    public static String line(Object value) {
        return render(value, false);
    }

    private static String render(Object value, boolean indented) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = FACTORY.createGenerator(text)) {
            json.setPrettyPrinter(indented ? printer() : null);
            write(json, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /**
     * Returns a record's components in order, with their names in snake case: {@code usedBytes} as {@code used_bytes}.
     */
    public static Map<String, Object> fieldsOf(Record value) {
        Map<String, Object> fields = new LinkedHashMap<>();
        try {
            for (RecordComponent field : value.getClass().getRecordComponents()) {
                field.getAccessor().setAccessible(true);
                fields.put(
                        BEFORE_CAPITAL.matcher(field.getName()).replaceAll("_").toLowerCase(Locale.ROOT),
                        field.getAccessor().invoke(value));
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
        return fields;
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof Map<?, ?> map) {
            json.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                json.writeFieldName(String.valueOf(entry.getKey()));
                write(json, entry.getValue());
            }
            json.writeEndObject();
        } else if (value instanceof List<?> list) {
            json.writeStartArray();
            for (Object item : list) {
                write(json, item);
            }
            json.writeEndArray();
        } else if (value instanceof Optional<?> optional) {
            writeOrNull(json, optional);
        } else if (value instanceof Record parts) {
            write(json, fieldsOf(parts));
        } else {
            json.writePOJO(value instanceof Number || value instanceof Boolean ? value : String.valueOf(value));
        }
    }

    private static void writeOrNull(JsonGenerator json, Optional<?> value) throws IOException {
        if (value.isPresent()) {
            write(json, value.get());
        } else {
            json.writeNull();
        }
    }

    private static DefaultPrettyPrinter printer() {
        DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
        Separators separators = Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withObjectEmptySeparator("")
                .withArrayEmptySeparator("");
        return new DefaultPrettyPrinter(separators).withObjectIndenter(indenter).withArrayIndenter(indenter);
    }
}
