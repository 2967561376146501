package dev.matinee.harness.placement;

import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Stands for the disks of crashed JVMs: it keeps what their servers stored until the JVMs restart warm. */
public final class SavedStores {
    private final Map<Integer, SortedMap<ServerId, List<StatePage>>> byJvm = new HashMap<>();

    /** Keeps a server's store. A server that saved no pages is not restored. */
    public void put(int jvm, ServerId server, List<StatePage> pages) {
        if (!pages.isEmpty()) {
            byJvm.computeIfAbsent(jvm, unused -> new TreeMap<>()).put(server, pages);
        }
    }

    /**
     * Empties a JVM's disk, and returns the servers that must start on that JVM, each with its pages. They are the
     * members that have a store on the disk, wherever they have been revived since, and the stranded ones.
     *
     * @param stranded the servers that are still on the JVM and are not running. Those without a store start empty.
     */
    public SortedMap<ServerId, List<StatePage>> takeForRestart(
            int jvm, Set<ServerId> members, List<ServerId> stranded) {
        SortedMap<ServerId, List<StatePage>> servers = Objects.requireNonNullElseGet(byJvm.remove(jvm), TreeMap::new);
        servers.keySet().retainAll(members);
        stranded.forEach(server -> servers.putIfAbsent(server, List.of()));
        return servers;
    }

    /** Empties the disk of a JVM that restarts cold. */
    public void clear(int jvm) {
        byJvm.remove(jvm);
    }
}
