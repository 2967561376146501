package dev.matinee.harness.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import dev.matinee.core.measure.Metrics;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Results for scripts. The bytes depend on nothing but the results. */
public final class JsonReport {
    private static final int FORMAT = 1;

    /** Java's own way of printing a double changed in release 19; Jackson's is the same everywhere. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();

    private JsonReport() {}

    public static String render(List<Variant> runs) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("format", FORMAT);
        report.put("runs", runs.stream().map(JsonReport::run).toList());
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            json.setPrettyPrinter(printer());
            write(json, report);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    private static Map<String, Object> run(Variant variant) {
        Map<String, Object> run = new LinkedHashMap<>();
        run.put("settings", variant.settings());
        run.put("seed", variant.result().seed());
        run.put("digest", variant.result().digest());
        run.put("metrics", grouped(variant.result().metrics()));
        return run;
    }

    private static Map<String, Object> grouped(Metrics metrics) {
        Map<String, Object> top = new LinkedHashMap<>();
        Map<String, Map<String, Number>> groups = new HashMap<>();
        metrics.asMap().forEach((name, value) -> {
            String[] parts = name.split("\\.", 2);
            if (parts.length == 1) {
                top.put(name, value);
            } else {
                Map<String, Number> group = groups.computeIfAbsent(parts[0], unused -> new LinkedHashMap<>());
                group.put(parts[1], value);
                top.put(parts[0], group);
            }
        });
        return top;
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
        } else {
            json.writePOJO(value);
        }
    }

    private static DefaultPrettyPrinter printer() {
        DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
        Separators separators = Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withObjectEmptySeparator("");
        return new DefaultPrettyPrinter(separators).withObjectIndenter(indenter).withArrayIndenter(indenter);
    }
}
