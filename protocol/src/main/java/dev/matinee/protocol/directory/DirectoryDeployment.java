package dev.matinee.protocol.directory;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.policy.StorePolicies;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.server.Server;
import java.util.List;

/** The directory protocol's settings and metrics. */
record DirectoryDeployment(Roster proxies, StorePolicy store, Network network, int pageSize, int maxBacklog)
        implements Deployment {

    static final Gauge STORED_BYTES = new Gauge("stored_bytes");
    static final Counter TURNED_AWAY = new Counter("turned_away");

    /** What the client's own proxy served of shared hits. */
    static final Counter OWN_PART_BYTES = new Counter("own_part_bytes");

    /** An entry takes at most 21 bytes, so a page stays under the cluster's frame limit of 256 KiB. */
    private static final int MAX_PAGE_SIZE = 10_000;

    /** Each proxy has a table and a feed for every other, so memory grows with the square of this. */
    private static final int MAX_PROXIES = 1_000;

    /** How a proxy finds a peer's copy. */
    private enum Lookup {
        BROADCAST
    }

    /** Whose good a proxy has in mind when it chooses what to keep. */
    private enum Placement {
        SELFISH
    }

    static DirectoryDeployment read(Settings settings) {
        settings.get("directory.lookup").asChoice(Lookup.class);
        settings.get("directory.placement").asChoice(Placement.class);
        return new DirectoryDeployment(
                Roster.read(settings, "proxy", MAX_PROXIES),
                StorePolicies.read(settings),
                Network.read(settings),
                settings.get("directory.page-size").asInt(1, MAX_PAGE_SIZE),
                settings.get("directory.max-backlog").asInt(1, Integer.MAX_VALUE));
    }

    @Override
    public List<String> serverNames() {
        return proxies.names();
    }

    @Override
    public List<Outcome> outcomes() {
        return List.of(DirectoryOutcome.values());
    }

    @Override
    public List<Recovery> recoveries() {
        return List.of(DirectoryRecovery.values());
    }

    @Override
    public Audit audit() {
        return new DirectoryAudit(this);
    }

    @Override
    public Server create(Context context) {
        return new Proxy(this, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        String local = DirectoryOutcome.DIRECT_HIT.label();
        long localHits = measurements.outcomes(local) + measurements.outcomes(DirectoryOutcome.SHARED_HIT.label());
        long localBytes = measurements.cachedBytes(local) + measurements.total(OWN_PART_BYTES);
        metrics.putRatio("local_hit_ratio", (double) localHits, (double) measurements.requests());
        metrics.putRatio("local_byte_hit_ratio", (double) localBytes, (double) measurements.bytesRequested());
        metrics.putCount(TURNED_AWAY.name(), measurements.total(TURNED_AWAY));
        metrics.putCount("false_hits", measurements.total(DirectoryRecovery.STALE_ENTRY.counter()));
        metrics.putReal("stored_bytes_mean", measurements.mean(STORED_BYTES));
        store.report(measurements, metrics);
    }
}
