package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.DemandForecast;
import dev.matinee.core.hierarchy.BatchingPolicy;
import dev.matinee.core.hierarchy.PlanningInput;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.hierarchy.TreeTopology;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The hierarchy protocol with its settings read. A server's id is its index in the tree, and the root comes first.
 *
 * @param planningInput what the root plans from. It is empty with a trace, for which there is no forecast.
 * @param bitRates the bit rates at which a copy can be encoded, in bits a second, lowest first
 * @param patienceMicros how long a viewer waits for its batch, or {@code Long.MAX_VALUE} for no limit
 * @param reallocation the rule by which copies move during the day, or empty if they do not
 * @param reviewIntervalMicros the time between the reports from which the root may revise its plan
 * @param countsFromForecast the share of the expected requests from which each day's request counts start
 * @param bufferMicros how much playing time of each stream a server holds in memory
 * @param timedUploads whether the copies of a revised plan cross the tree's links, or are there at once
 * @param parallelUploads how many such copies a server uploads at a time
 */
record HierarchyDeployment(
        TreeTopology tree,
        Optional<PlanningInput> planningInput,
        List<Long> bitRates,
        BatchingPolicy batching,
        long patienceMicros,
        Optional<ReallocationRule> reallocation,
        long reviewIntervalMicros,
        double countsFromForecast,
        long bufferMicros,
        boolean timedUploads,
        int parallelUploads,
        Network network)
        implements Deployment {
    static final ServerId ROOT = new ServerId(0);

    /** A server's plan is one message, which must fit the cluster's frame limit of 256 KiB. */
    private static final int MAX_VIDEOS = 5_000;

    /** The values of {@code hierarchy.rule}: how copies move during the day. */
    enum ReallocationRule {
        /** The paper's rule: a server may keep a copy of a video that it relays, by its ratio of revenue to cost. */
        REVENUE_COST,
        /** Not in the paper: the root revises its plan when the requests prove the forecast wrong. */
        REPLAN
    }

    static HierarchyDeployment read(Settings settings, RandomStreams streams) {
        refuseServerKeys(settings.get("servers"));
        TreeTopology tree = TreeTopology.read(settings);
        List<Long> bitRates = readBitRates(settings.get("hierarchy.bit-rates"));
        BatchingPolicy batching = new BatchingPolicy(
                settings.get("hierarchy.multicast").asChoice(BatchingPolicy.Multicast.class),
                readBatchingInterval(settings.get("hierarchy.batching-interval")));
        double doubt = settings.get("hierarchy.forecast-doubt").asDouble(0, 1);
        long bufferMicros = settings.get("hierarchy.buffer").as(Unit.MICROS);
        Optional<PlanningInput> planningInput = settings.get("workload.trace").is("none")
                ? Optional.of(new PlanningInput(
                        tree,
                        readForecast(settings, streams, tree, bitRates.get(0)),
                        batching,
                        bitRates,
                        bufferMicros,
                        doubt))
                : Optional.empty();
        ReallocationRule rule = settings.get("hierarchy.rule").asChoice(ReallocationRule.class);
        Setting patience = settings.get("hierarchy.patience");
        Setting review = settings.get("hierarchy.review-interval");
        if (review.as(Unit.MICROS) < Micros.MINUTE) {
            throw review.expected("a minute or more");
        }
        return new HierarchyDeployment(
                tree,
                planningInput,
                bitRates,
                batching,
                patience.is("unlimited") ? Long.MAX_VALUE : patience.as(Unit.MICROS),
                settings.get("hierarchy.reallocate").asBoolean()
                        ? Optional.of(planningInput.isPresent() ? rule : ReallocationRule.REVENUE_COST)
                        : Optional.empty(),
                review.as(Unit.MICROS),
                settings.get("hierarchy.counts-from-forecast").asDouble(0, 1),
                bufferMicros,
                settings.get("hierarchy.uploads").asChoice(Map.of("free", false, "timed", true)),
                settings.get("hierarchy.parallel-uploads").asInt(1, 1_000),
                Network.readAtLongest(settings));
    }

    /** Rejects the keys under {@code servers}, which this protocol would otherwise silently ignore. */
    private static void refuseServerKeys(Setting servers) {
        boolean anySet = !servers.field("count").isDefault()
                || !servers.field("capacity").isDefault()
                || !servers.field("capacities").fieldNames().isEmpty();
        if (anySet) {
            throw servers.invalid("a tree's servers are set by hierarchy.levels or hierarchy.servers");
        }
    }

    private static List<Long> readBitRates(Setting setting) {
        List<Long> bitRates = setting.asList().stream()
                .map(rate -> rate.asPositive(Unit.BITS_PER_SECOND))
                .distinct()
                .sorted()
                .toList();
        if (bitRates.isEmpty()) {
            throw setting.expected("at least one bit rate");
        }
        return bitRates;
    }

    private static long readBatchingInterval(Setting setting) {
        if (setting.as(Unit.MICROS) > MAX_WAIT_MICROS / 2) {
            throw setting.expected("at most " + Micros.format(MAX_WAIT_MICROS / 2));
        }
        return setting.as(Unit.MICROS);
    }

    /** Returns the forecast, after checking that the catalog is not too large and that the root can hold all of it. */
    private static DemandForecast readForecast(
            Settings settings, RandomStreams streams, TreeTopology tree, long rootRate) {
        settings.get("catalog.videos").asInt(1, MAX_VIDEOS);
        DemandForecast forecast =
                DemandForecast.read(settings, streams, tree.proxies().size());
        double libraryBytes = forecast.catalog().videos().stream()
                .mapToDouble(video -> video.atBitRate(rootRate).sizeBytes())
                .sum();
        if (libraryBytes > (double) tree.vertex(0).limits().storageBytes()) {
            throw settings.get("catalog")
                    .invalid(String.format(
                            Locale.ROOT,
                            "the root must hold every video, which takes %.3fGB. Give it more storage, or none to fit.",
                            libraryBytes / 1e9));
        }
        return forecast;
    }

    boolean revisesPlans() {
        return reallocation.equals(Optional.of(ReallocationRule.REPLAN));
    }

    boolean keepsPassingVideos() {
        return reallocation.equals(Optional.of(ReallocationRule.REVENUE_COST));
    }

    /** Returns the first multiple of the review interval after this time, which is when the servers next report. */
    long nextReportMicros(long nowMicros) {
        return (nowMicros / reviewIntervalMicros + 1) * reviewIntervalMicros;
    }

    /** Returns how long a server waits for a path, whose seek may climb to the root and whose grant comes back down. */
    long seekTimeoutMicros(ServerId server) {
        return network.timeoutMicros() + 2L * vertex(server).level() * network.slowestMicros();
    }

    TreeTopology.Vertex vertex(ServerId server) {
        return tree.vertex(server.index());
    }

    /** Returns the server's ancestors, from its parent up to the root. */
    List<ServerId> ancestorsOf(ServerId server) {
        return vertex(server).ancestors().stream().map(ServerId::new).toList();
    }

    @Override
    public List<String> serverNames() {
        return tree.vertices().stream().map(TreeTopology.Vertex::name).toList();
    }

    @Override
    public List<ServerId> entrances() {
        return tree.proxies().stream().map(ServerId::new).toList();
    }

    @Override
    public List<Outcome> outcomes() {
        return List.of(HierarchyOutcome.values());
    }

    @Override
    public List<Recovery> recoveries() {
        return List.of(HierarchyRecovery.values());
    }

    @Override
    public Audit audit() {
        return new HierarchyAudit(this);
    }

    @Override
    public Optional<Gauge> fill() {
        return Optional.of(ReplicaStore.STORED_BYTES);
    }

    @Override
    public Server create(Context context) {
        return new TreeServer(this, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        HierarchyMetrics.report(tree, measurements, metrics);
        if (timedUploads) {
            metrics.putCount(
                    HierarchyMetrics.UPLOADS_REFUSED.name(), measurements.total(HierarchyMetrics.UPLOADS_REFUSED));
        }
    }
}
