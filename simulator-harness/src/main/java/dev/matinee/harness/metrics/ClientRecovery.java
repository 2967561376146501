package dev.matinee.harness.metrics;

import dev.matinee.protocol.server.Recovery;

/** How clients and the cluster cope, under any protocol. */
public enum ClientRecovery implements Recovery {
    REQUEST_REPEATED,
    SERVER_RESTARTED
}
