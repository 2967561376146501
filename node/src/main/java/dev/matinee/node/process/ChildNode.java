package dev.matinee.node.process;

import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.status.StatusServer;
import dev.matinee.node.transport.Endpoint;
import java.util.List;

/**
 * The main class of a node that a driver starts for one run.
 *
 * <p>Its arguments are a loopback port and the size of the cluster. The node binds that port and prints its address,
 * then reads the addresses of its seed nodes from standard input. That input closes when the driver ends in any way,
 * and this JVM then halts. It also halts if the cluster expels it, or once it has been drained.
 */
public final class ChildNode {
    /** The command-line argument that makes the node serve its status pages. */
    public static final String STATUS_PAGES = "status-pages";

    private ChildNode() {}

    public static void main(String[] args) {
        try {
            ClusterNode node = new ClusterNode(Endpoint.loopback(Integer.parseInt(args[0])), Integer.parseInt(args[1]));
            node.whenEnded()
                    .thenAccept(drained -> Runtime.getRuntime().halt(drained ? 0 : ClusterNode.EXPELLED_STATUS));
            node.drainWhenJvmIsToldToEnd();
            if (List.of(args).contains(STATUS_PAGES)) {
                System.out.println(StatusServer.SERVING + StatusServer.start(node, Endpoint.LOOPBACK, 0));
            }
            System.out.println(ClusterNode.LISTENING + node.address());
            ParentPipe.readUntilParentEnds(seeds -> node.join(List.of(seeds.split(" ", -1))), 0);
        } catch (RuntimeException e) {
            e.printStackTrace(System.err);
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }
}
