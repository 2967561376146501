package dev.matinee.node.transport;

import dev.matinee.core.RunFailedException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Finds loopback ports for processes that must know each other's ports before any of them has started. */
public final class FreePorts {
    // Operating systems give outgoing connections their ports from above this range. So a port in it stays free while
    // its node restarts.
    private static final int LOWEST_START = 12_000;
    private static final int HIGHEST_START = 32_000;

    private static final int MAX_PORT = 65_535;

    private FreePorts() {}

    /**
     * Returns the first ports above this one that are free. Of two nodes, the one with the lower port survives if they
     * lose each other, so the nodes on one machine get their ports in the order of their numbers.
     */
    public static List<Integer> above(int port, int count) {
        List<Integer> ports = IntStream.rangeClosed(port + 1, MAX_PORT)
                .filter(FreePorts::isFree)
                .limit(count)
                .boxed()
                .toList();
        if (ports.size() < count) {
            throw new RunFailedException("too few ports above " + port + " are free");
        }
        return ports;
    }

    public static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }

    /** Returns ports that were free a moment ago, in ascending order from a random place. */
    public static List<Integer> find(int count) {
        return above(LOWEST_START + Math.floorMod(UUID.randomUUID().hashCode(), HIGHEST_START - LOWEST_START), count);
    }
}
