package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferContext;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Orders the video that a primary's streams need between hosts. An interval is filled from wherever the stream ahead
 * has its bytes. If that is another host, a steady stream at the video's bit rate crosses both hosts' network cards.
 */
final class IntervalFeeds {
    /** The two hosts between which a stream's interval is filled. */
    record Feed(ServerId from, ServerId to) {}

    private final ServerId self;
    private final StreamRegistry registry;
    private final Consumer<TransferOrder> host;

    IntervalFeeds(IntervalDeployment deployment, Context context, StreamRegistry registry) {
        this.self = context.self();
        this.registry = registry;
        this.host = deployment.transfers().followsStreams() ? TransferContext.ordersOf(context) : order -> {};
    }

    /** Brings a stream's feed up to date, after that stream or the one ahead has changed its source. */
    void update(StreamState stream) {
        Feed needed = feedOf(stream).orElse(null);
        if (!Objects.equals(needed, stream.feed)) {
            stream.feed = needed;
            long id = stream.request.id();
            host.accept(
                    needed == null
                            ? new TransferOrder.EndStream(id)
                            : new TransferOrder.StartStream(id, needed.from(), needed.to(), stream.bitsPerSecond()));
        }
    }

    private Optional<Feed> feedOf(StreamState stream) {
        return holderOf(stream)
                .flatMap(holder ->
                        hostAheadOf(stream).filter(from -> !from.equals(holder)).map(from -> new Feed(from, holder)));
    }

    /** Returns the host that the stream ahead passes through: its interval's holder, or else the primary. */
    Optional<ServerId> hostAheadOf(StreamState stream) {
        return registry.preceding(stream).map(ahead -> holderOf(ahead).orElse(self));
    }

    private static Optional<ServerId> holderOf(StreamState stream) {
        return stream.source == null ? Optional.empty() : stream.source.holder();
    }
}
