package dev.matinee.harness.live;

import dev.matinee.harness.placement.SavedStores;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Keeps the stores of the JVMs that a script will restart warm. A node has no disk, so the driver asks the servers for
 * their stores just before it kills their JVM, and gives the pages to their successors.
 */
final class LiveDisks {
    /** A JVM that does not answer in this time has failed in some other way, and its stores are lost. */
    private static final Duration SAVE_TIMEOUT = Duration.ofSeconds(30);

    private final DriverSession session;
    private final SavedStores savedStores = new SavedStores();

    /** By JVM, the stores of its servers when they were last asked. A paused JVM cannot be asked again. */
    private final Map<Integer, Map<ServerId, List<StatePage>>> latest = new HashMap<>();

    LiveDisks(DriverSession session) {
        this.session = session;
    }

    SavedStores savedStores() {
        return savedStores;
    }

    /** Asks the servers of a JVM for their stores, and waits for them. */
    void read(int jvm, List<ServerId> servers) {
        Map<ServerId, List<StatePage>> pages = new HashMap<>();
        Map<ServerId, List<StatePage>> complete = new HashMap<>();
        servers.forEach(server -> session.send(new ToServer.SaveStore(server)));
        Predicate<ToDriver.StoreReply> endsStore = reply -> {
            List<StatePage> store = pages.computeIfAbsent(reply.server(), unused -> new ArrayList<>());
            if (reply instanceof ToDriver.StorePage page) {
                store.add(page.page());
                return false;
            }
            complete.put(reply.server(), store);
            return true;
        };
        session.awaitEach(ToDriver.StoreReply.class, endsStore, servers.size(), SAVE_TIMEOUT);
        latest.put(jvm, complete);
    }

    /** Keeps what was last read of those servers that are still on the JVM when it crashes. */
    void onCrash(int jvm, List<ServerId> servers) {
        Map<ServerId, List<StatePage>> stores = Objects.requireNonNullElse(latest.remove(jvm), Map.of());
        servers.forEach(server -> savedStores.put(jvm, server, stores.getOrDefault(server, List.of())));
    }
}
