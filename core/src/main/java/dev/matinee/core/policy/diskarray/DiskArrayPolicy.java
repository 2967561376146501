package dev.matinee.core.policy.diskarray;

import dev.matinee.core.admission.DiskModel;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads the settings of {@link DiskArrayStore}, and reports its metrics. */
public final class DiskArrayPolicy implements StorePolicy {
    /** The records in which a disk array is saved. */
    public static final List<Class<?>> SAVED_TYPES = List.of(
            DiskArrayStore.SavedReplicaSet.class,
            DiskArray.SavedReplica.class,
            DiskArray.SavedPlayback.class,
            AccessLink.SavedStream.class,
            DiskUseMeter.MeteredStream.class,
            DiskUseMeter.CountedUntil.class,
            ExplicitTracking.SavedEstimate.class,
            ExplicitTracking.SavedTarget.class,
            ExplicitTracking.SavedSlot.class);

    static final Gauge DISKS = new Gauge("disks");

    /** An invariant check: the gauge is set with a limit of zero, so any such stream is reported as a violation. */
    static final Gauge ORPHANED_STREAMS = new Gauge("streams_without_a_copy");

    static final Counter DISK_BYTES = new Counter("disk_bytes");
    static final Counter STREAM_MILLIS = new Counter("disk_stream_millis");
    static final Counter COPIES_MADE = new Counter("copies_made");
    static final Counter COPIES_REMOVED = new Counter("copies_removed");
    static final Counter STREAMS_MOVED = new Counter("streams_moved");
    static final Counter NOT_ADMITTED = new Counter("streams_not_admitted");

    /** The order in which videos lose a replica: least recently or least frequently requested first. */
    enum Replacement {
        LRU,
        LFU
    }

    final StripeLayout layout;
    final OptionalLong linkBitsPerSecond;
    final Replacement replacement;

    /** Present only under static replication. */
    final Optional<StaticPlacement> plan;

    private final ReplicationMode replication;
    private final ExplicitTracking.Tuning tuning;
    private final Optional<CapacityExperiment> experiment;

    /** The experiment's result, which is computed for the first report and then reused. */
    private OptionalLong streamCapacity = OptionalLong.empty();

    public DiskArrayPolicy(Settings settings) {
        Setting link = settings.get("store.disk-array.link");
        this.layout = StripeLayout.read(settings);
        this.linkBitsPerSecond =
                link.is("unlimited") ? OptionalLong.empty() : OptionalLong.of(link.asPositive(Unit.BITS_PER_SECOND));
        this.replacement = settings.get("store.disk-array.replacement").asChoice(Replacement.class);
        this.replication = settings.get("store.disk-array.replication").asChoice(ReplicationMode.class);
        this.tuning = new ExplicitTracking.Tuning(
                settings.get("store.disk-array.slot").asPositive(Unit.MICROS),
                settings.get("store.disk-array.ageing").asPositive(Unit.MICROS));
        this.plan = replication.isStatic()
                ? Optional.of(StaticPlacement.read(settings, layout, replication))
                : Optional.empty();
        this.experiment = plan.map(fixed -> new CapacityExperiment(settings, fixed, linkBitsPerSecond));
    }

    @Override
    public boolean keepsWholeVideos() {
        return false;
    }

    @Override
    public Store create(StoreContext context) {
        ReplicaTarget target = switch (replication) {
            case NONE -> ReplicaTarget.SINGLE_REPLICA;
            case IMPLICIT -> ReplicaTarget.IMPLICIT;
            case EXPLICIT -> new ExplicitTracking(tuning, layout, context.capacityBytes());
            default -> ReplicaTarget.FIXED;
        };
        return new DiskArrayStore(this, target, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        double disks = measurements.mean(DISKS);
        double streams = (double) measurements.total(STREAM_MILLIS) * Micros.MILLISECOND / measurements.lengthMicros();
        DiskModel disk = layout.admission().disk();
        double rounds = (double) measurements.lengthMicros() / disk.roundMicros();
        // The paper's disk utilisation is the sum of the streams' mean rates, divided by what the disks can read with
        // that many streams.
        double bandwidth = disks == 0 ? 0 : disks * disk.bitsPerRound(streams * layout.stripeWidth() / disks);
        metrics.putRatio("disk_use_ratio", 8.0 * measurements.total(DISK_BYTES), bandwidth * rounds);
        metrics.markHeadline("disk_use_ratio", 4);
        metrics.putReal("disk_streams_mean", streams);
        for (Counter counter : List.of(NOT_ADMITTED, COPIES_MADE, COPIES_REMOVED, STREAMS_MOVED)) {
            metrics.putCount(counter.name(), measurements.total(counter));
        }
        if (streamCapacity.isEmpty() && experiment.isPresent()) {
            streamCapacity = OptionalLong.of(experiment.get().streamCapacity());
        }
        streamCapacity.ifPresent(capacity -> metrics.putCount("stream_capacity", capacity));
    }
}
