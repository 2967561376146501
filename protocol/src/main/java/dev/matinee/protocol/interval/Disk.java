package dev.matinee.protocol.interval;

import dev.matinee.core.interval.Bandwidth;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.Optional;

/** The shared disk, when its bandwidth is limited. It lends that to the streams that no host caches. */
final class Disk implements Server {
    private final Keeper keeper;

    Disk(IntervalDeployment settings, Context context) {
        keeper = new Keeper(
                context,
                settings,
                (to, message) -> context.send(to, message.apply(List.of())),
                new Bandwidth<>(settings.diskBitsPerSecond().orElseThrow()),
                Census.DISK_BANDWIDTH,
                terms -> Optional.empty());
    }

    @Override
    public void onStart(List<ServerId> others) {}

    @Override
    public void onClient(ClientMessage message) {
        throw new IllegalStateException("No client is ever sent to the disk");
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        keeper.onMessage((IntervalMessage) message);
    }

    @Override
    public void onTimer(Timer timer) {
        keeper.onTimer(timer);
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        keeper.onMembership(server, up);
    }

    Keeper keeper() {
        return keeper;
    }
}
