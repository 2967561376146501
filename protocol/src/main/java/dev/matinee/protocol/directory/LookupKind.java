package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.Recovery;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Every value of {@code directory.lookup}. */
enum LookupKind {
    BROADCAST,
    ICP,
    CRISP,
    CARP,
    DIGEST,
    NONE;

    /** The ways of coping that can run under it. */
    List<Recovery> recoveries() {
        Set<DirectoryRecovery> all = EnumSet.allOf(DirectoryRecovery.class);
        Set<DirectoryRecovery> own = switch (this) {
            case BROADCAST -> without(all, DirectoryRecovery.LOOKUP_TIMED_OUT);
            case CRISP -> all;
            case DIGEST -> without(without(all, DirectoryRecovery.LOOKUP_TIMED_OUT), DirectoryRecovery.BACKLOG_DROPPED);
            case ICP ->
                EnumSet.of(
                        DirectoryRecovery.STALE_ENTRY,
                        DirectoryRecovery.FETCH_TIMED_OUT,
                        DirectoryRecovery.HOLDER_AVOIDED,
                        DirectoryRecovery.LOOKUP_TIMED_OUT);
            case CARP -> EnumSet.of(DirectoryRecovery.HOLDER_AVOIDED);
            case NONE -> Set.of();
        };
        return List.copyOf(own);
    }

    private static Set<DirectoryRecovery> without(Set<DirectoryRecovery> recoveries, DirectoryRecovery one) {
        recoveries.remove(one);
        return recoveries;
    }
}
