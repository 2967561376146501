package dev.matinee.harness.placement;

import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.protocol.server.ServerId;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Chooses the next server to move, and the JVM to which it goes. It sees the cluster as it will be once the moves that
 * are under way have ended. Ties go to the JVM with the lowest number.
 *
 * @param destinations the JVM to which each moving server is going
 */
public record MovePlanner(ManagedCluster cluster, JvmAssignment homes, Map<ServerId, Integer> destinations) {
    record Move(ServerId server, int fromJvm, int toJvm) {}

    /** Returns the JVM on which the server at this position in a list of lost servers is revived. */
    public static int revivalTarget(int position, List<Integer> survivors) {
        return survivors.get(position % survivors.size());
    }

    /** Returns a move from the JVM to the emptiest candidate, or empty if every server has gone or is going. */
    Optional<Move> nextOfDrain(int jvm, List<Integer> candidates) {
        return stayingOn(jvm).stream().findFirst().map(server -> new Move(server, jvm, emptiestOf(candidates)));
    }

    /**
     * Returns a move from the fullest candidate to the emptiest, or empty if they differ by one server at most. A
     * server that first started on the emptiest is preferred, so that a JVM that returns gets its own servers back.
     */
    Optional<Move> nextOfBalance(List<Integer> candidates) {
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        int emptiest = emptiestOf(candidates);
        int fullest = Collections.max(candidates, Comparator.comparingInt(this::loadOf));
        if (loadOf(fullest) - loadOf(emptiest) <= 1) {
            return Optional.empty();
        }
        return stayingOn(fullest).stream()
                .max(Comparator.comparing(server -> homes.homeOf(server) == emptiest))
                .map(server -> new Move(server, fullest, emptiest));
    }

    int emptiestOf(List<Integer> candidates) {
        return Collections.min(candidates, Comparator.comparingInt(this::loadOf));
    }

    private int loadOf(int jvm) {
        return stayingOn(jvm).size() + Collections.frequency(destinations.values(), jvm);
    }

    private List<ServerId> stayingOn(int jvm) {
        return cluster.serversOn(jvm).stream()
                .filter(server -> !destinations.containsKey(server))
                .toList();
    }
}
