package dev.matinee.core.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Accounts for the network card, link, disk, memory and CPU that streams use on one server. A stream reserves all that
 * it needs of them, or nothing. Unlimited resources are not tracked.
 */
public final class ServerResources {
    /**
     * One stream's use of one server.
     *
     * @param isSource whether the server reads the stream from its own disks, instead of receiving it from its parent
     * @param sendsOn false if the stream ends at this server, as an upload does
     */
    public record StreamUse(long bitsPerSecond, boolean isSource, boolean sendsOn) {
        /** Creates the use of a stream that goes on to a viewer or to a server below. */
        public StreamUse(long bitsPerSecond, boolean isSource) {
            this(bitsPerSecond, isSource, true);
        }
    }

    private static final Map<ResourceKind, Gauge> GAUGES = Arrays.stream(ResourceKind.values())
            .collect(Collectors.toMap(kind -> kind, kind -> new Gauge(kind.label(), true)));

    private final ServerLimits limits;
    private final long bufferMicros;
    private final Meters meters;
    private final Map<ResourceKind, Long> used = new EnumMap<>(ResourceKind.class);

    public ServerResources(ServerLimits limits, long bufferMicros, Meters meters) {
        this.limits = limits;
        this.bufferMicros = bufferMicros;
        this.meters = meters;
    }

    /** Returns the gauge of a resource's use. A server sets it only if that resource is limited. */
    public static Gauge gauge(ResourceKind resource) {
        return requireNonNull(GAUGES.get(resource));
    }

    /** Returns whether every resource has enough left for the stream. */
    public boolean hasCapacityFor(StreamUse use) {
        for (ResourceKind resource : limits.resources().keySet()) {
            if (need(resource, use) > available(resource)) {
                return false;
            }
        }
        return true;
    }

    /** Reserves the stream's resources. The caller must have checked that they are available. */
    public void reserve(StreamUse use) {
        add(use, 1);
    }

    public void release(StreamUse use) {
        add(use, -1);
    }

    private void add(StreamUse use, int sign) {
        for (ResourceKind resource : limits.resources().keySet()) {
            long need = need(resource, use);
            if (need > 0) {
                meters.level(gauge(resource), used.merge(resource, sign * need, Long::sum), limits.limitOf(resource));
            }
        }
    }

    /** Returns whether what is in use is exactly what these streams need. */
    public boolean isUsedOnlyBy(List<StreamUse> uses) {
        for (ResourceKind resource : limits.resources().keySet()) {
            long needed = 0;
            for (StreamUse use : uses) {
                needed += need(resource, use);
            }
            if (needed != used.getOrDefault(resource, 0L)) {
                return false;
            }
        }
        return true;
    }

    /**
     * Returns the paper's cost of serving a stream from this server: the largest fraction that it would take of the
     * remaining capacity of any resource.
     *
     * <p>The cost is a divisor, so we keep it finite and above zero. An exhausted resource counts as having one unit
     * left, and on a server with no limits the cost is a tiny number in proportion to the bit rate.
     */
    double cost(long bitsPerSecond) {
        StreamUse use = new StreamUse(bitsPerSecond, true);
        double cost = (double) bitsPerSecond / Long.MAX_VALUE;
        for (ResourceKind resource : limits.resources().keySet()) {
            cost = Math.max(cost, (double) need(resource, use) / Math.max(1, available(resource)));
        }
        return cost;
    }

    private long available(ResourceKind resource) {
        return limits.limitOf(resource) - used.getOrDefault(resource, 0L);
    }

    private long need(ResourceKind resource, StreamUse use) {
        return switch (resource) {
            case NIC -> use.sendsOn() ? use.bitsPerSecond() : 0;
            case LINK -> use.isSource() ? 0 : use.bitsPerSecond();
            case DISK -> use.isSource() ? use.bitsPerSecond() : 0;
            case MEMORY -> Video.bytesIn(bufferMicros, use.bitsPerSecond());
            case CPU -> 1;
        };
    }
}
