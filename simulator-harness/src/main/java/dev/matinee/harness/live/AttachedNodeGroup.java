package dev.matinee.harness.live;

import dev.matinee.node.message.ToDriver;
import dev.matinee.node.transport.Endpoint;
import java.util.List;

/**
 * The nodes of a cluster that was up before the run. Their operator may kill, pause or drain them at any time, but a
 * script cannot, because the driver does not own the processes.
 */
record AttachedNodeGroup(List<String> addresses) implements NodeGroup {
    @Override
    public List<ToDriver.Description> formCluster(NodeHandshake handshake) {
        return handshake.awaitOneCluster(addresses);
    }

    @Override
    public String describe(int jvm) {
        return Endpoint.hostAndPort(addresses.get(jvm));
    }
}
