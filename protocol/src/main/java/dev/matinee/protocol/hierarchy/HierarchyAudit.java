package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.runtime.StepAudit;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Checks that every stream has a reservation at each server of its path, and that no reservation is left once all
 * streams have ended.
 */
record HierarchyAudit(Deployment deployment) implements Audit, StepAudit.Provider {

    @Override
    public StepAudit newStepAudit() {
        return new HierarchyStepAudit();
    }

    @Override
    public List<String> disagreements(SortedMap<ServerId, Server> servers) {
        List<String> violations = new ArrayList<>();
        servers.forEach((proxy, server) -> ((TreeServer) server)
                .streams()
                .paths()
                .forEach((reservationId, path) -> {
                    if (path.isEmpty()
                            || !path.stream().allMatch(onPath -> holds(servers.get(onPath), reservationId))) {
                        violations.add(
                                "a stream of " + deployment.nameOf(proxy) + " plays on a path that is not reserved");
                    }
                }));
        return violations;
    }

    private static boolean holds(@Nullable Server server, ReservationId reservationId) {
        return server instanceof TreeServer treeServer
                && treeServer.reservations().held().contains(reservationId);
    }

    @Override
    public List<String> leaks(SortedMap<ServerId, Server> servers) {
        return servers.entrySet().stream()
                .filter(entry -> ((TreeServer) entry.getValue())
                        .reservations().held().stream()
                                .anyMatch(claim -> !isUploading(servers.get(claim.owner()), claim)))
                .map(entry -> deployment.nameOf(entry.getKey()) + " has leaked a reservation")
                .toList();
    }

    /** Uploads can go on long after the last viewer's stream. */
    private static boolean isUploading(@Nullable Server owner, ReservationId claim) {
        return owner instanceof TreeServer treeServer && treeServer.uploader().uses(claim);
    }
}
