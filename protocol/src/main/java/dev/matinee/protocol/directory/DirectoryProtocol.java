package dev.matinee.protocol.directory;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.protocol.directory.lookup.LookupMessage;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.directory.purge.PurgeMessage;
import dev.matinee.protocol.directory.sync.BloomFilter;
import dev.matinee.protocol.directory.sync.SyncMessage;
import dev.matinee.protocol.runtime.OptionalFeatures;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Registers the protocol {@code directory}, in which proxies get the videos that they lack from each other. Its main
 * state machine is {@link DirectoryProxy}.
 */
public final class DirectoryProtocol implements Protocol, OptionalFeatures {
    @Override
    public String name() {
        return "directory";
    }

    @Override
    public Deployment deploy(Settings settings, RandomStreams streams) {
        return DirectoryDeployment.read(settings);
    }

    @Override
    public List<String> chaosSettings(UniformRandomProvider random) {
        List<String> keys = new ArrayList<>(Roster.chaosSettings(random.nextInt(2, 8), random.nextInt(20, 80)));
        keys.add("store={two-phase.period=20s, segments={packet=100kB, window=30s}, virtual.memory-share=0.3}");
        keys.add("store.disk-array={disks=2, stripe-width=" + random.nextInt(1, 3) + ", disk-rate=30Mb/s, slot=2s, "
                + "ageing=20s, capacity-trials=1, frames={traces=2, length=300}}");
        keys.add("directory={page-size=" + random.nextInt(1, 5) + ", max-backlog=" + random.nextInt(2, 10) + "}");
        keys.add("directory={digest.period=5s, batch=" + (random.nextInt(4) == 0 ? "2s" : "0") + "}");
        return keys;
    }

    @Override
    public List<String> drawFeatures(Settings settings, UniformRandomProvider random) {
        boolean relays = StorePolicy.read(settings).keepsWholeVideos() && random.nextInt(4) > 0;
        return List.of(
                "network.transfers=timed", "directory.relay=" + relays, "directory.collapse=" + random.nextBoolean());
    }

    @Override
    public List<WireType> wireTypes() {
        List<WireType> types = new ArrayList<>(List.of(
                new WireType(40, DirectoryOutcome.class),
                new WireType(41, Holding.class),
                new WireType(42, SyncMessage.Update.class),
                new WireType(43, SyncMessage.Ack.class),
                new WireType(44, SyncMessage.SnapshotRequest.class),
                new WireType(45, SyncMessage.SnapshotPage.class),
                new WireType(46, FetchMessage.Fetch.class),
                new WireType(47, FetchMessage.FetchReply.class),
                new WireType(48, LookupMessage.Query.class),
                new WireType(49, LookupMessage.QueryReply.class),
                new WireType(50, LookupMessage.Locate.class),
                new WireType(51, LookupMessage.Location.class),
                new WireType(52, SyncMessage.DigestPage.class),
                new WireType(53, BloomFilter.class),
                new WireType(54, BitSet.class),
                new WireType(55, FetchMessage.FetchRest.class),
                new WireType(56, FetchMessage.FetchIf.class),
                new WireType(57, FetchMessage.Need.class),
                new WireType(58, FetchMessage.OriginClaim.class),
                new WireType(59, FetchMessage.OriginClaimReply.class),
                new WireType(330, PurgeMessage.PurgeNotice.class),
                new WireType(331, PurgeMessage.PurgeAck.class),
                new WireType(332, PurgeMessage.Round.class),
                new WireType(336, PurgeCoordinator.SavedIssuer.class),
                new WireType(337, PurgeCoordinator.SavedPurge.class),
                new WireType(338, PurgeCoordinator.SavedPendingPurge.class),
                new WireType(305, ActiveFetch.ClaimState.class),
                new WireType(302, ActiveFetch.SavedFetch.class),
                new WireType(303, ActiveFetch.Stage.class),
                new WireType(304, ProxyStore.SavedShortfall.class)));
        types.addAll(StoreSaver.wireTypes());
        return List.copyOf(types);
    }
}
