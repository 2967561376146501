package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.interval.Scoreboard;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.DigestSource;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.directory.sync.SnapshotSource;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;

/**
 * Creates each server's part of the lookup that the settings choose.
 *
 * @param scoreboard the hash by which CARP gives each video an owner
 * @param mapper the id of CRISP's mapping server. Under any other lookup, no server has this id.
 */
public record LookupFactory(LookupSettings settings, Network network, Scoreboard scoreboard, ServerId mapper) {

    /**
     * Returns a new lookup for the proxy that has this context and these holdings.
     *
     * @param availableBytes gives the number of bytes of a video that the proxy can serve to a peer at the moment
     */
    public PeerLookup createLookup(
            Context context, Supplier<List<Holding>> holdings, LongUnaryOperator availableBytes) {
        int pageSize = settings.sync().pageSize();
        SnapshotSource listing = SnapshotSource.listing(holdings, pageSize);
        PeerSelector.Factory selectors = new PeerSelector.Factory(context, settings.distances());
        return switch (settings.kind()) {
            case BROADCAST -> new BroadcastLookup(selectors, directory(context, listing));
            case ICP -> new IcpLookup(selectors, settings.icpTimeoutMicros(), availableBytes);
            case CRISP -> new CrispLookup(selectors, mapper, network.timeoutMicros(), directory(context, listing));
            case CARP -> new CarpLookup(context, scoreboard);
            case DIGEST -> {
                DigestSource digests = new DigestSource(holdings, pageSize, settings.digestBitsPerEntry());
                yield new DigestLookup(selectors, directory(context, digests), digests, settings.digestPeriodMicros());
            }
            case NONE -> new NoLookup();
        };
    }

    /** Returns a new mapping server for CRISP. */
    public CrispMapper createMapper(Context context, Function<ServerId, String> names) {
        // The mapper's own snapshot is empty. It only tells the proxies that the mapper has restarted and needs theirs.
        return new CrispMapper(
                new PeerSelector.Factory(context, settings.distances()),
                directory(context, SnapshotSource.listing(List::of, 1)),
                names);
    }

    private PeerDirectory directory(Context context, SnapshotSource snapshots) {
        return new PeerDirectory(settings.sync(), network, context, snapshots);
    }
}
