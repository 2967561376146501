package dev.matinee.protocol.runtime;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Formats a message, reply or timer for the transcript of a script. Only the outermost record shows the names of its
 * components. A nested record is its values joined by colons, a server is its name, and a video is its id.
 */
public record MessageFormatter(Deployment deployment) {

    public String format(Object value) {
        StringBuilder text = new StringBuilder(typeOf(value));
        fieldsOf(value)
                .forEach((name, field) ->
                        text.append(' ').append(name).append('=').append(field));
        return text.toString();
    }

    /** Returns the name of a record's class or, for a timer that is an enum's constant, that constant. */
    public static String typeOf(Object value) {
        return value instanceof Record ? value.getClass().getSimpleName() : value.toString();
    }

    /** Returns a record's components by name. Numbers and booleans stay as they are, and the rest become text. */
    public Map<String, Object> fieldsOf(Object value) {
        Map<String, Object> fields = new LinkedHashMap<>();
        if (value instanceof Record parts) {
            for (RecordComponent component : parts.getClass().getRecordComponents()) {
                fields.put(component.getName(), nested(read(component, parts)));
            }
        }
        return fields;
    }

    private static @Nullable Object read(RecordComponent component, Record owner) {
        try {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            return accessor.invoke(owner);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private Object nested(@Nullable Object value) {
        if (value instanceof ServerId server) {
            return deployment.nameOf(server);
        }
        if (value instanceof Video video) {
            return video.id();
        }
        if (value instanceof List<?> list) {
            return list.stream().map(item -> nested(item).toString()).collect(Collectors.joining(" ", "[", "]"));
        }
        if (value instanceof Record) {
            return fieldsOf(value).values().stream().map(Object::toString).collect(Collectors.joining(":"));
        }
        // An array's own text is its address, which differs from one run to the next.
        if (value != null && value.getClass().isArray()) {
            return "[" + Array.getLength(value) + " values]";
        }
        return value instanceof Number || value instanceof Boolean ? value : String.valueOf(value);
    }
}
