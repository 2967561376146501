package dev.matinee.protocol.wire;

import java.util.Locale;

/**
 * A class and its fixed number on the wire.
 *
 * <p>Numbers below 126 take one byte. Kryo and {@link Codec} have those below 20, the common types 20 to 39, each
 * protocol a block of 20 from 40, and the cluster's envelopes those from 200.
 */
public record WireType(int id, Class<?> type) {

    /** The name in results: {@code snapshot_page} for {@code SnapshotPage}. */
    public String label() {
        return labelOf(type);
    }

    public static String labelOf(Class<?> type) {
        return type.getSimpleName().replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }
}
