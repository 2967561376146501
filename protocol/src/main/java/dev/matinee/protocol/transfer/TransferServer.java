package dev.matinee.protocol.transfer;

import dev.matinee.protocol.server.Server;

/** A server that gives {@link TransferOrder}s, and so must be told what has become of them. */
public interface TransferServer extends Server {
    /** Handles a report of the host. It may concern a fetch or a stream that the server has ended in the meantime. */
    void onTransfer(TransferEvent event);
}
