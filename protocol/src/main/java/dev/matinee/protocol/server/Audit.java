package dev.matinee.protocol.server;

import java.util.List;
import java.util.SortedMap;

/** Checks on a whole cluster once its faults have ended. Only a checker ever sees two servers' state. */
public interface Audit {

    /** How long servers may hold news back, on the media clock. */
    default long settlingMicros() {
        return 0;
    }

    /** What the servers disagree about, now that no message is under way. */
    List<String> disagreements(SortedMap<ServerId, Server> servers);

    /** What is still reserved, now that every stream has long ended. */
    default List<String> leaks(SortedMap<ServerId, Server> servers) {
        return List.of();
    }
}
