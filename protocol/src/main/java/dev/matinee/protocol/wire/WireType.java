package dev.matinee.protocol.wire;

import dev.matinee.core.Internal;
import java.util.Locale;

/**
 * A class that can be sent, and the fixed number that stands for it in an encoded message. No two types may have the
 * same number, even in different protocols.
 *
 * <p>A protocol from another jar may use 100 to 125, and any number from 1000. Numbers below 126 take one byte. The
 * rest are reserved: those below 20 for Kryo and the codec, 20 to 39 for the types that all protocols share, a block of
 * 20 from 40 for each built-in protocol, 200 to 299 for the cluster's own messages, and 300 to 999 for what the
 * built-in servers and stores save, and for purges.
 *
 * @param id the number on the wire
 * @param type the concrete class, usually a record or an enum
 */
public record WireType(int id, Class<?> type) {

    /** Returns the type's name in results: {@code snapshot_page} for {@code SnapshotPage}. */
    @Internal
    public String label() {
        return labelOf(type);
    }

    @Internal
    public static String labelOf(Class<?> type) {
        return type.getSimpleName().replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }
}
