package dev.matinee.protocol.directory;

import dev.matinee.core.BadInputException;
import dev.matinee.core.interval.Scoreboard;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.protocol.directory.lookup.LookupFactory;
import dev.matinee.protocol.directory.lookup.LookupKind;
import dev.matinee.protocol.directory.lookup.LookupMetrics;
import dev.matinee.protocol.directory.lookup.LookupRecovery;
import dev.matinee.protocol.directory.lookup.LookupSettings;
import dev.matinee.protocol.directory.sync.SyncRecovery;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.runtime.SingleStoreSpec;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.DiskFootprint;
import dev.matinee.protocol.transfer.TransferSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The directory protocol with its settings read. Its servers are the proxies and, under CRISP, one mapper after them.
 *
 * @param relays whether a proxy fetches every miss for its client, instead of sending the client to a peer or the
 *     origin
 * @param countsDiskOverhead whether a video takes its {@link DiskFootprint} in a store, instead of its size
 * @param collapses whether a proxy asks the {@link ClaimArbiter} before it goes to the origin
 * @param pooled whether the proxies use {@link PooledPlacement}
 * @param peerCost the cost of a fetch from a peer, as a share of the cost of one from the origin
 * @param scoreboard ranks the proxies for each video by a hash, for CARP and for pooled placement
 */
record DirectoryDeployment(
        Roster proxies,
        StorePolicy store,
        Network network,
        TransferSettings transfers,
        boolean relays,
        boolean countsDiskOverhead,
        boolean collapses,
        LookupSettings lookup,
        boolean pooled,
        double peerCost,
        Scoreboard scoreboard)
        implements Deployment, SingleStoreSpec.Provider, ServableDeployment {

    static final Gauge STORED_BYTES = new Gauge("stored_bytes");

    /** Counts the peers' requests that a store refused although it held the video, as a busy disk array does. */
    static final Counter TURNED_AWAY = new Counter("turned_away");

    /** Counts the bytes of shared hits that the client's own proxy served. */
    static final Counter OWN_PART_BYTES = new Counter("own_part_bytes");

    /** Each proxy has an index and an update sender for every other, so memory grows with the square of this. */
    private static final int MAX_PROXIES = 1_000;

    static DirectoryDeployment read(Settings settings) {
        LookupSettings lookup = LookupSettings.read(settings);
        Setting placement = settings.get("directory.placement");
        boolean pooled = placement.asChoice(Map.of("selfish", false, "pooled", true));
        if (pooled && lookup.kind() != LookupKind.BROADCAST) {
            throw placement.invalid(
                    "pooled placement needs to know what every peer holds, so it needs lookup = broadcast");
        }
        TransferSettings transfers = TransferSettings.read(settings);
        Setting relay = settings.get("directory.relay");
        if (relay.asBoolean() && !transfers.timed()) {
            throw relay.invalid("a proxy that relays waits for its sources, so it needs network.transfers = timed");
        }
        Roster proxies = Roster.read(settings, "proxy", MAX_PROXIES);
        StorePolicy store = StorePolicy.read(settings);
        boolean diskOverhead = settings.get(DISK_OVERHEAD_KEY).asBoolean();
        return new DirectoryDeployment(
                proxies,
                store,
                Network.read(settings),
                transfers,
                relay.asBoolean(),
                diskOverhead && relay.asBoolean() && store.keepsWholeVideos(),
                settings.get("directory.collapse").asBoolean() && relay.asBoolean() && findsCopies(lookup.kind()),
                lookup,
                pooled,
                peerCost(settings),
                new Scoreboard(Scoreboard.Hash.MIXED, proxies.names(), proxies.capacityBytes()));
    }

    /** Under CARP the owner collapses the misses, and proxies without a lookup do not cooperate at all. */
    private static boolean findsCopies(LookupKind kind) {
        return kind != LookupKind.CARP && kind != LookupKind.NONE;
    }

    private static double peerCost(Settings settings) {
        Setting cost = settings.get("directory.peer-cost");
        double originMicros = (double) settings.get("network.origin-latency").as(Unit.MICROS);
        return cost.is("auto")
                ? Math.min(1, Network.read(settings).latencyMicros() / Math.max(1, originMicros))
                : cost.asDouble(0, 1);
    }

    @Override
    public List<String> serverNames() {
        return lookup.kind() == LookupKind.CRISP
                ? Stream.concat(proxies.names().stream(), Stream.of("mapper")).toList()
                : proxies.names();
    }

    /** Returns the id of CRISP's mapping server, which follows the proxies. No server has it under other lookups. */
    ServerId mapper() {
        return new ServerId(proxies.size());
    }

    LookupFactory lookupFactory() {
        return new LookupFactory(lookup, network, scoreboard, mapper());
    }

    @Override
    public List<ServerId> entrances() {
        return servers().subList(0, proxies.size());
    }

    @Override
    public boolean mayLeave(ServerId server) {
        return !server.equals(mapper());
    }

    @Override
    public List<Outcome> outcomes() {
        return List.of(DirectoryOutcome.values());
    }

    /** Returns the recoveries that can occur under the chosen lookup, in the order in which results list them. */
    @Override
    public List<Recovery> recoveries() {
        List<Recovery> ofTransfers =
                transfers.timed() ? List.of(FetchRecovery.SOURCE_REPLACED, FetchRecovery.FETCH_ABANDONED) : List.of();
        return Stream.concat(lookupRecoveries().stream(), ofTransfers.stream()).toList();
    }

    private List<Recovery> lookupRecoveries() {
        return switch (lookup.kind()) {
            case BROADCAST -> allRecoveriesExcept(LookupRecovery.LOOKUP_TIMED_OUT);
            case ICP -> allRecoveriesExcept(SyncRecovery.values());
            case CRISP -> allRecoveriesExcept();
            case CARP -> List.of(LookupRecovery.HOLDER_AVOIDED);
            case DIGEST -> allRecoveriesExcept(SyncRecovery.BACKLOG_DROPPED, LookupRecovery.LOOKUP_TIMED_OUT);
            case NONE -> List.of();
        };
    }

    private static List<Recovery> allRecoveriesExcept(Recovery... impossible) {
        List<Recovery> recoveries = new ArrayList<>(List.of(SyncRecovery.values()));
        recoveries.addAll(List.of(FetchRecovery.STALE_ENTRY, FetchRecovery.FETCH_TIMED_OUT));
        recoveries.addAll(List.of(LookupRecovery.values()));
        recoveries.removeAll(List.of(impossible));
        return List.copyOf(recoveries);
    }

    @Override
    public Audit audit() {
        return new DirectoryAudit(this);
    }

    @Override
    public Optional<Gauge> fill() {
        return Optional.of(STORED_BYTES);
    }

    @Override
    public Settings forServing(Settings settings) {
        if (store.needsFuture() || !store.keepsWholeVideos()) {
            throw settings.get("store.policy")
                    .invalid("each slice of a real video is kept whole or not at all, which takes a policy "
                            + "such as two-phase, lru or s3-fifo");
        }
        return settings.with("network.transfers", "timed")
                .with("directory.relay", true)
                .with(DISK_OVERHEAD_KEY, true);
    }

    @Override
    public boolean hasOwners() {
        return lookup.kind() == LookupKind.CARP;
    }

    @Override
    public List<ServerId> preferredKeepersOf(long video) {
        if (!hasOwners() && !pooled) {
            return List.of();
        }
        return entrances().stream()
                .sorted(Comparator.comparingDouble(proxy -> -scoreboard.score(video, proxy.index())))
                .toList();
    }

    @Override
    public Outcome outcomeOf(Source source, boolean kept) {
        return switch (source) {
            case OWN_CACHE -> DirectoryOutcome.DIRECT_HIT;
            case PEER -> kept && !hasOwners() ? DirectoryOutcome.DOWNLOAD_PEER : DirectoryOutcome.PEER_HIT;
            case ORIGIN -> kept ? DirectoryOutcome.DOWNLOAD_HOME : DirectoryOutcome.HOME_HIT;
        };
    }

    @Override
    public Optional<SingleStoreSpec> singleStore() {
        return serverNames().size() > 1 || transfers.followsFetches()
                ? Optional.empty()
                : Optional.of(new SingleStoreSpec(
                        store,
                        proxies.capacityOf(new ServerId(0)),
                        STORED_BYTES,
                        DirectoryOutcome.DIRECT_HIT,
                        DirectoryOutcome.DOWNLOAD_HOME,
                        DirectoryOutcome.HOME_HIT));
    }

    @Override
    public Server create(Context context) {
        if (store.needsFuture()) {
            throw new BadInputException(
                    "this store.policy must be told the future, so it can only replay a trace through one "
                            + "proxy, in virtual time, and with no script, players, map or timed transfers");
        }
        return context.self().equals(mapper())
                ? lookupFactory().createMapper(context, this::nameOf)
                : new DirectoryProxy(this, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        String local = DirectoryOutcome.DIRECT_HIT.label();
        long localHits = measurements.outcomes(local) + measurements.outcomes(DirectoryOutcome.SHARED_HIT.label());
        long localBytes = measurements.cachedBytes(local) + measurements.total(OWN_PART_BYTES);
        metrics.putRatio("local_hit_ratio", (double) localHits, (double) measurements.requests());
        metrics.putRatio("local_byte_hit_ratio", (double) localBytes, (double) measurements.bytesRequested());
        metrics.putCount("false_hits", measurements.total(FetchRecovery.STALE_ENTRY.counter()));
        metrics.putCount("false_misses", measurements.falseMisses());
        metrics.putCount(TURNED_AWAY.name(), measurements.total(TURNED_AWAY));
        LookupMetrics.report(measurements, metrics);
        metrics.putReal("stored_bytes_mean", measurements.mean(STORED_BYTES));
        store.report(measurements, metrics);
    }
}
