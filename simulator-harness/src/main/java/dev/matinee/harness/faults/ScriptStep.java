package dev.matinee.harness.faults;

import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** One step of a script. Its time is media time from the start of the run, warm-up included. */
public sealed interface ScriptStep {

    long atMicros();

    /** Returns whether this is a drain or a balance. */
    default boolean movesServers() {
        return this instanceof Drain || this instanceof Balance;
    }

    /** A step that acts on one JVM. */
    sealed interface OfJvm extends ScriptStep {
        int jvm();
    }

    /** A server starts with empty state, and the other servers and the clients are told. */
    record Join(long atMicros, ServerId server) implements ScriptStep {}

    /** A server stops, and the other servers and the clients are told. */
    record Leave(long atMicros, ServerId server) implements ScriptStep {}

    /** A JVM is killed without notice, and its servers lose their state. */
    record Crash(long atMicros, int jvm) implements OfJvm {}

    /**
     * A new JVM takes the place of one that has crashed or was drained.
     *
     * @param warm whether the servers that were on the JVM when it crashed start there again, with their stores
     */
    record Restart(long atMicros, int jvm, boolean warm) implements OfJvm {}

    /** A JVM's servers move to the other JVMs with their state. The JVM then leaves the cluster, and ends. */
    record Drain(long atMicros, int jvm) implements OfJvm {}

    /** Servers move, with their state, until no JVM has two more than another. */
    record Balance(long atMicros) implements ScriptStep {}

    /** A JVM is suspended. Messages to its servers wait until it resumes. */
    record Pause(long atMicros, int jvm) implements OfJvm {}

    /** A paused JVM continues. */
    record Resume(long atMicros, int jvm) implements OfJvm {}

    /**
     * Drops the traffic between the sides, and replaces any earlier partition. Clients still reach every server.
     *
     * @param sides disjoint sets that together contain every JVM
     * @param oneWay whether only the traffic that the first side sends is dropped
     */
    record Partition(long atMicros, List<NavigableSet<Integer>> sides, boolean oneWay) implements ScriptStep {

        public boolean cuts(int fromJvm, int toJvm) {
            return sides.stream()
                    .limit(oneWay ? 1 : sides.size())
                    .anyMatch(side -> side.contains(fromJvm) && !side.contains(toJvm));
        }

        /**
         * Returns the JVMs that a keep-majority split brain resolver would expel: all except the largest side. Of sides
         * of equal size, the one with the lowest-numbered JVM is kept.
         */
        public NavigableSet<Integer> minority() {
            NavigableSet<Integer> kept = Collections.max(
                    sides,
                    Comparator.<NavigableSet<Integer>>comparingInt(Set::size).thenComparing(side -> -side.first()));
            return sides.stream()
                    .filter(side -> !side.equals(kept))
                    .flatMap(Set::stream)
                    .collect(Collectors.toCollection(TreeSet::new));
        }
    }

    /** Cuts the link of the map that has this index, or heals it. Traffic takes the shortest path that is left. */
    record SetLinkCut(long atMicros, int link, boolean cut) implements ScriptStep {}

    /** The first proxy from this one on that is running is asked to purge the cluster. */
    record AskPurge(long atMicros, PurgePattern pattern, ServerId via) implements ScriptStep {}

    /** Ends the partition, and heals every cut link. */
    record Heal(long atMicros) implements ScriptStep {}

    /** Sets the loss, duplication and extra delay of all messages between servers. */
    record SetLinkFaults(long atMicros, ServerEvent.LinkFaults linkFaults) implements ScriptStep {}
}
