package dev.matinee.harness.transfer;

import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.harness.topology.TransferEnd;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import org.jspecify.annotations.Nullable;

/**
 * Brings the bytes of one answer to its client. A client that is attached to a fetch reads everything from the server
 * that answered. Any other takes the cached bytes from that server, and then the rest straight from the origin.
 */
final class ClientDelivery implements VideoConnection.Listener {
    /** The parts of the engine that all deliveries share. */
    record Shared(
            RoutingTable routes,
            ConnectionTable connections,
            TransferTimers timers,
            boolean timed,
            long originLatencyMicros) {}

    private final Shared shared;
    private final ClientMessage.Request request;
    private final ServerId home;
    private final ServerId server;
    private final DeliveryListener listener;
    private final long toByte;
    private long position;
    private long cachedBytes;
    private double byteMicros;
    private boolean begun;
    private @Nullable FetchBuffer fetch;

    ClientDelivery(
            Shared shared, ClientMessage.Request request, ServerId home, ServerId server, DeliveryListener listener) {
        this.shared = shared;
        this.request = request;
        this.home = home;
        this.server = server;
        this.listener = listener;
        this.position = request.fromByte();
        this.toByte = request.fromByte() + request.wantedBytes();
    }

    void readFrom(FetchBuffer source) {
        fetch = source;
        connect(TransferEnd.server(server), toByte);
    }

    void readCachedThenOrigin(long bytesInCache) {
        if (bytesInCache > 0) {
            connect(TransferEnd.server(server), Math.min(toByte, position + bytesInCache));
        } else {
            askOrigin();
        }
    }

    private void askOrigin() {
        if (shared.timed()) {
            long distanceMicros = shared.routes()
                    .pathOf(TransferEnd.ORIGIN, TransferEnd.clientAt(home))
                    .distanceMicros();
            shared.timers()
                    .after(
                            2 * distanceMicros + shared.originLatencyMicros(),
                            () -> connect(TransferEnd.ORIGIN, toByte));
        } else {
            connect(TransferEnd.ORIGIN, toByte);
        }
    }

    private void connect(TransferEnd source, long untilByte) {
        VideoConnection connection =
                shared.connections().create(source, TransferEnd.clientAt(home), position, untilByte, this);
        connection.reads = fetch;
        shared.connections().start(connection);
    }

    /** A byte that the server has only just received still has to travel on to the client. */
    @Override
    public void onFirstByte() {
        if (!begun) {
            begun = true;
            long arrivalMicros = fetch == null || position < fetch.fromByte
                    ? 0
                    : fetch.firstByteMicros + shared.routes().clientLatencyMicros(home, server);
            listener.onFirstByte(Math.max(0, arrivalMicros - shared.timers().nowMicros()));
        }
    }

    @Override
    public void onEnd(VideoConnection connection) {
        long bytes = connection.position() - position;
        boolean fromOrigin = connection.from.isOrigin();
        cachedBytes += fromOrigin ? 0 : bytes;
        byteMicros += (double) bytes
                * (double) (connection.path.distanceMicros() + (fromOrigin ? shared.originLatencyMicros() : 0));
        // The bytes of a request that has joined another's fetch count as the server's own.
        if (fetch != null && fetch.id == request.id()) {
            fetch.partsSoFar(shared.originLatencyMicros()).forEach(part -> chargeSource(part, connection.position()));
        }
        position = connection.position();
        if (connection.isComplete() && position < toByte) {
            askOrigin();
        } else {
            listener.onEnd(new DeliveryListener.Receipt(position - request.fromByte(), cachedBytes, byteMicros));
        }
    }

    /** Charges the bytes of one part of the fetch, as far as the client has got them, to that part's source. */
    private void chargeSource(FetchBuffer.Part part, long reachedByte) {
        long bytes = Math.max(0, Math.min(reachedByte, part.toByte()) - Math.max(position, part.fromByte()));
        cachedBytes -= part.fromOrigin() ? bytes : 0;
        byteMicros += (double) bytes * (double) part.distanceMicros();
    }
}
