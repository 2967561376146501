package dev.matinee.harness.transfer;

import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferOrder;

/** What a runtime needs of the part that carries out its servers' {@link TransferOrder}s. */
public interface TransferHost {
    void onOrder(ServerId server, TransferOrder order);

    /** Ends the fetches and streams of a server that has lost its state, and breaks whatever it was sending. */
    void onServerStopped(ServerId server);

    /** Called when a server starts without the disk that it had before. */
    default void onDiskReplaced(ServerId server) {}

    /** Returns whether any video is on its way to the server or from it. */
    boolean hasConnections(ServerId server);

    /** Must be called whenever a pause, a partition or a cut link may have begun or ended for some server. */
    default void onFaultsChanged() {}
}
