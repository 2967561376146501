package dev.matinee.node.process;

import dev.matinee.core.RunFailedException;
import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.status.StatusServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The driver's handle on a {@link ChildNode}. It reads the node's address, and tells the node which cluster to join.
 */
public record NodeProcess(ChildJvm jvm) {
    /** Starts a node on a loopback port, for a cluster of this many JVMs. It serves its status pages if asked to. */
    public static NodeProcess start(int port, int jvms, boolean statusPages) {
        List<String> arguments = new ArrayList<>(List.of(String.valueOf(port), String.valueOf(jvms)));
        if (statusPages) {
            arguments.add(ChildNode.STATUS_PAGES);
        }
        return new NodeProcess(JvmLauncher.forNode(ChildNode.class.getName(), arguments)
                .startChild(List.of(ClusterNode.LISTENING, StatusServer.SERVING)));
    }

    /** Returns the node's Pekko address, or nothing if the node is not listening yet or has ended. */
    public Optional<String> address() {
        return jvm.announced(ClusterNode.LISTENING).filter(address -> jvm.isAlive());
    }

    public void join(List<String> seeds) {
        try {
            jvm.writeLine(String.join(" ", seeds));
        } catch (IOException e) {
            throw new RunFailedException(
                    "the JVM with pid " + jvm.pid() + " ended before it joined" + jvm.lastOutput(), e);
        }
    }

    /** Returns the process id and, if the node serves them, the address of its status pages. */
    public String describe() {
        return "pid " + jvm.pid()
                + jvm.announced(StatusServer.SERVING).map(url -> ", " + url).orElse("");
    }
}
