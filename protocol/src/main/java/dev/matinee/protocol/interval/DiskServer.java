package dev.matinee.protocol.interval;

import dev.matinee.core.interval.BandwidthAllocator;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.Optional;

/**
 * The shared disk, which is a server only when its bandwidth is limited. It leases bandwidth to the streams that have
 * no cached interval, and never forwards an offer. Its leases survive a move, but not a warm restart.
 */
final class DiskServer implements MovableServer {
    private final LeaseGrantor grantor;

    DiskServer(IntervalDeployment deployment, Context context) {
        grantor = new LeaseGrantor(
                context,
                deployment,
                (to, message) -> context.send(to, message.apply(List.of())),
                new BandwidthAllocator<>(deployment.diskBitsPerSecond().orElseThrow()),
                IntervalMetrics.DISK_BANDWIDTH,
                leaseRequest -> Optional.empty());
    }

    @Override
    public void onStart(List<ServerId> others) {}

    @Override
    public List<SavedItem> saveStore() {
        return List.of();
    }

    @Override
    public List<SavedItem> handOver() {
        return grantor.save();
    }

    @Override
    public void restore(List<SavedItem> items) {
        grantor.restore(items);
    }

    @Override
    public void onClient(ClientMessage message) {
        throw new IllegalStateException("No client is ever sent to the disk");
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        grantor.onMessage((IntervalMessage) message);
    }

    @Override
    public void onTimer(Timer timer) {
        grantor.onTimer(timer);
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        grantor.onMembership(server, up);
    }

    LeaseGrantor grantor() {
        return grantor;
    }
}
