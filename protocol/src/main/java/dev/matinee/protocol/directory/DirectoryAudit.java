package dev.matinee.protocol.directory;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Collectors;

/** Every directory equals its peers' contents. */
record DirectoryAudit(Deployment deployment) implements Audit {

    @Override
    public List<String> disagreements(SortedMap<ServerId, Server> servers) {
        List<String> wrong = new ArrayList<>();
        servers.forEach((owner, ownerServer) -> {
            Map<Long, Long> held = ((Proxy) ownerServer)
                    .store().holdings().stream().collect(Collectors.toMap(Holding::video, Holding::bytes));
            servers.forEach((other, otherServer) -> {
                if (!other.equals(owner)
                        && !((Proxy) otherServer)
                                .directory()
                                .peer(owner)
                                .table()
                                .equals(held)) {
                    wrong.add("the directory of " + deployment.nameOf(other) + " is wrong about "
                            + deployment.nameOf(owner));
                }
            });
        });
        return wrong;
    }
}
