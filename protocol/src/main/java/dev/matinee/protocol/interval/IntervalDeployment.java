package dev.matinee.protocol.interval;

import dev.matinee.core.interval.Scoreboard;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.SteadyStreamDeployment;
import dev.matinee.protocol.transfer.TransferSettings;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The interval protocol with its settings read. Its servers are the hosts and, if its bandwidth is limited, the disk.
 *
 * @param cachedStreamGauges for each host, the gauge of the streams whose intervals that host holds
 * @param scoreboard ranks the hosts for each video, by a hash that all hosts calculate alike
 * @param diskBitsPerSecond the disk's bandwidth, or empty if that is unlimited. An unlimited disk has nothing to
 *     decide, and so is not a server.
 */
record IntervalDeployment(
        Roster hosts,
        List<String> serverNames,
        List<Gauge> cachedStreamGauges,
        Scoreboard scoreboard,
        Assign assign,
        Forward forward,
        int hintsPerMessage,
        OptionalLong diskBitsPerSecond,
        Network network,
        TransferSettings transfers)
        implements Deployment, SteadyStreamDeployment {

    /** The values of {@code interval.assign}: how the primary of a request is chosen. */
    enum Assign {
        SCOREBOARD,
        ROUND_ROBIN,
        RANDOM
    }

    /**
     * The values of {@code interval.forward}: where an interval goes if the primary has no room for it. The thesis
     * tries one host after another, in scoreboard, round-robin or random order. Hinted forwarding, which is not in the
     * thesis, makes one offer, to the host that is believed to have most room.
     */
    enum Forward {
        NONE,
        SCOREBOARD,
        ROUND_ROBIN,
        RANDOM,
        HINTED
    }

    static IntervalDeployment read(Settings settings) {
        Roster hosts = Roster.read(settings, "host", MAX_SERVERS);
        Setting disk = settings.get("interval.disk-bandwidth");
        boolean unlimited = disk.is("unlimited");
        Scoreboard.Hash hash = settings.get("interval.hash").asChoice(Scoreboard.Hash.class);
        return new IntervalDeployment(
                hosts,
                Stream.concat(hosts.names().stream(), unlimited ? Stream.of() : Stream.of("disk"))
                        .toList(),
                IntStream.range(0, hosts.size())
                        .mapToObj(IntervalMetrics::cachedStreamsGauge)
                        .toList(),
                new Scoreboard(hash, hosts.names(), hosts.capacityBytes()),
                settings.get("interval.assign").asChoice(Assign.class),
                settings.get("interval.forward").asChoice(Forward.class),
                settings.get("interval.hints-per-message").asInt(1, 1000),
                unlimited ? OptionalLong.empty() : OptionalLong.of(disk.as(Unit.BITS_PER_SECOND)),
                Network.readAtLongest(settings),
                TransferSettings.read(settings));
    }

    /** Returns the id of the disk, which follows the hosts. No server has it if the disk is unlimited. */
    ServerId disk() {
        return new ServerId(hosts.size());
    }

    boolean isHost(ServerId server) {
        return server.index() < hosts.size();
    }

    @Override
    public List<ServerId> entrances() {
        return servers().subList(0, hosts.size());
    }

    @Override
    public boolean mayLeave(ServerId server) {
        return isHost(server);
    }

    @Override
    public List<Outcome> outcomes() {
        return List.of(IntervalOutcome.values());
    }

    @Override
    public List<Recovery> recoveries() {
        return Stream.<Recovery>of(IntervalRecovery.values())
                .filter(recovery -> recovery != IntervalRecovery.FEED_REFUSED || transfers.followsStreams())
                .toList();
    }

    @Override
    public Audit audit() {
        return new IntervalAudit(this);
    }

    @Override
    public Optional<Gauge> fill() {
        return Optional.of(IntervalMetrics.INTERVAL_BYTES);
    }

    @Override
    public Server create(Context context) {
        return isHost(context.self()) ? new IntervalHost(this, context) : new DiskServer(this, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        IntervalMetrics.report(hosts.names(), measurements, metrics);
    }
}
