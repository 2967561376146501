package dev.matinee.harness.topology;

import dev.matinee.protocol.server.ServerId;

/**
 * One end of a transfer of video.
 *
 * @param server the server's index. For a client, it is the index of the server at the client's own site.
 */
public record Terminal(Kind kind, int server) {
    public static final Terminal ORIGIN = new Terminal(Kind.ORIGIN, -1);

    /** What is at the end. */
    public enum Kind {
        ORIGIN,
        SERVER,
        CLIENT
    }

    public static Terminal server(ServerId server) {
        return new Terminal(Kind.SERVER, server.index());
    }

    public static Terminal clientAt(ServerId home) {
        return new Terminal(Kind.CLIENT, home.index());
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
