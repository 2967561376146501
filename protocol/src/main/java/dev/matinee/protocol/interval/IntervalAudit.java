package dev.matinee.protocol.interval;

import dev.matinee.protocol.runtime.StepAudit;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SortedMap;

/**
 * Checks that the primaries agree with the grantors: every lease that a stream relies on is held by its grantor. A
 * grantor may hold further leases for a time, because a release can be lost, but none once all streams have ended.
 */
record IntervalAudit(IntervalDeployment deployment) implements Audit, StepAudit.Provider {

    @Override
    public StepAudit newStepAudit() {
        return new IntervalStepAudit(deployment);
    }

    @Override
    public List<String> disagreements(SortedMap<ServerId, Server> servers) {
        List<String> violations = new ArrayList<>();
        servers.forEach((id, server) -> {
            for (Lease lease : leasesOf(server)) {
                Server holder = lease.holder == null ? null : servers.get(lease.holder);
                if (holder == null || !grantorOf(holder).held().contains(lease.request.claim())) {
                    violations.add("the registry of " + deployment.nameOf(id) + " relies on space that "
                            + deployment.nameOf(lease.grantor()) + " does not hold");
                }
            }
        });
        return violations;
    }

    @Override
    public List<String> leaks(SortedMap<ServerId, Server> servers) {
        return servers.entrySet().stream()
                .filter(entry -> !grantorOf(entry.getValue()).held().isEmpty()
                        || !leasesOf(entry.getValue()).isEmpty())
                .map(entry -> deployment.nameOf(entry.getKey()) + " has leaked an interval")
                .toList();
    }

    static LeaseGrantor grantorOf(Server server) {
        return IntervalParty.of(server).grantor();
    }

    private static Collection<Lease> leasesOf(Server server) {
        return IntervalParty.of(server).leases().values();
    }
}
