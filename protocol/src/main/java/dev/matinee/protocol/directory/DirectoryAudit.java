package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.lookup.CrispMapper;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.runtime.StepAudit;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/**
 * Checks that the indexes have converged: each exact index equals the contents of the proxy that it describes, and each
 * digest contains all of that proxy's videos. A digest may also have false positives. Also checks that no fetch is
 * open, and that every proxy knows every purge that any does.
 */
record DirectoryAudit(DirectoryDeployment deployment) implements Audit, StepAudit.Provider {

    @Override
    public StepAudit newStepAudit() {
        return new DirectoryStepAudit(deployment);
    }

    @Override
    public long settlingMicros() {
        return deployment.lookup().maxPublishDelayMicros();
    }

    @Override
    public List<String> disagreements(SortedMap<ServerId, Server> servers) {
        List<String> violations = new ArrayList<>();
        servers.forEach((reader, server) -> directoryOf(server)
                .ifPresent(directory -> servers.forEach((owner, other) -> {
                    if (!owner.equals(reader)
                            && other instanceof DirectoryProxy proxy
                            && !directory.agreesWith(owner, proxy.announcedHoldings())) {
                        violations.add("the directory of " + deployment.nameOf(reader) + " is wrong about "
                                + deployment.nameOf(owner));
                    }
                })));
        servers.forEach((id, server) -> {
            if (server instanceof DirectoryProxy proxy && proxy.hasOpenFetches()) {
                violations.add(deployment.nameOf(id) + " has left a fetch open");
            }
        });
        long purgeMarks = servers.values().stream()
                .filter(DirectoryProxy.class::isInstance)
                .map(proxy -> ((DirectoryProxy) proxy).purgeMark())
                .distinct()
                .count();
        if (purgeMarks > 1) {
            violations.add("the proxies do not all know the same purges");
        }
        return violations;
    }

    static Optional<PeerDirectory> directoryOf(Server server) {
        return server instanceof CrispMapper mapper
                ? Optional.of(mapper.directory())
                : ((DirectoryProxy) server).directory();
    }
}
