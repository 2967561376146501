package dev.matinee.harness.topology;

import dev.matinee.protocol.server.ServerId;

/**
 * One end of a transfer of video.
 *
 * @param server the server's index. For a client, it is the index of the server at the client's own site.
 */
public record TransferEnd(Kind kind, int server) {
    public static final TransferEnd ORIGIN = new TransferEnd(Kind.ORIGIN, -1);

    /** What is at the end. */
    public enum Kind {
        ORIGIN,
        SERVER,
        CLIENT
    }

    public static TransferEnd server(ServerId server) {
        return new TransferEnd(Kind.SERVER, server.index());
    }

    public static TransferEnd clientAt(ServerId home) {
        return new TransferEnd(Kind.CLIENT, home.index());
    }

    public boolean isOrigin() {
        return kind == Kind.ORIGIN;
    }

    public boolean isServer() {
        return kind == Kind.SERVER;
    }

    public ServerId id() {
        return new ServerId(server);
    }
}
