package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.protocol.directory.DirectoryMessage.Fetch;
import dev.matinee.protocol.directory.DirectoryMessage.FetchReply;
import dev.matinee.protocol.directory.DirectoryMessage.Upkeep;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A proxy under Chang's protocol, as Wang, Lin, Huang and Chen change it in "An Effective Data Replacement Scheme
 * within Video Proxy for VOD System": a miss is stored only if the store wants it, and redirected otherwise.
 *
 * <p>The paper assumes that directories are always right. Here they can lag, so a peer serves what it is asked for from
 * its own store or not at all. A stale entry thus costs a request one false hit and a trip to the origin, and no
 * request can go round in a loop.
 */
final class Proxy implements Server {
    private final long capacityBytes;
    private final Context context;
    private final Store store;
    private final Directory directory;
    private final Downloads downloads;

    /** What the store has changed since the peers were last told. */
    private final List<Holding> changes = new ArrayList<>();

    Proxy(DirectoryDeployment settings, Context context) {
        this.capacityBytes = settings.proxies().capacityOf(context.self());
        this.context = context;
        this.store = settings.store().create(new StoreContext(capacityBytes, context.random(), context, changes::add));
        this.directory = new Directory(settings, context, store);
        this.downloads = new Downloads(context, settings.network().timeoutMicros());
    }

    @Override
    public void onStart(List<ServerId> others) {
        publishChanges();
        others.forEach(other -> onMembership(other, true));
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        directory.peer(server).feed().setPeerUp(up);
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof Request request) {
            if (request.redirected()) {
                serveGuest(request);
            } else {
                serveOwnClient(request);
            }
        }
        publishChanges();
    }

    private void serveOwnClient(Request request) {
        long servedBytes = store.request(access(request.video(), request.wantedBytes()));
        Optional<ServerId> holder =
                servedBytes < request.wantedBytes() ? directory.holderOf(request, servedBytes) : Optional.empty();
        if (servedBytes > 0) {
            holder.ifPresentOrElse(
                    peer -> downloads.fromPeer(request, peer, servedBytes),
                    () -> answer(request, DirectoryOutcome.DIRECT_HIT, servedBytes));
        } else if (wasTakenIn(request.video())) {
            holder.ifPresentOrElse(
                    peer -> downloads.fromPeer(request, peer, 0), () -> downloads.fromOrigin(request.id()));
        } else {
            holder.ifPresentOrElse(
                    peer -> context.reply(new Reply.Redirect(request.id(), peer)),
                    () -> answer(request, DirectoryOutcome.HOME_HIT, 0));
        }
    }

    private boolean wasTakenIn(Video video) {
        return changes.stream().anyMatch(change -> change.video() == video.id() && change.bytes() > 0);
    }

    private void serveGuest(Request request) {
        long servedBytes = lend(request.video(), request.wantedBytes());
        answer(request, servedBytes > 0 ? DirectoryOutcome.PEER_HIT : DirectoryOutcome.HOME_HIT, servedBytes);
    }

    private long lend(Video video, long wantedBytes) {
        // Two proxies with stale entries for each other would otherwise each "get" the video from the other.
        boolean arriving = downloads.isAwaiting(video.id());
        long servedBytes = arriving ? 0 : store.lend(access(video, wantedBytes));
        if (servedBytes == 0 && (arriving || store.bytesOf(video.id()) == 0)) {
            context.recovered(DirectoryRecovery.STALE_ENTRY);
        } else if (servedBytes == 0) {
            context.count(DirectoryDeployment.TURNED_AWAY);
        }
        return servedBytes;
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Upkeep upkeep) {
            directory.peer(from).onUpkeep(upkeep);
        } else if (message instanceof Fetch fetch) {
            context.send(from, new FetchReply(fetch.requestId(), lend(fetch.video(), fetch.wantedBytes())));
        } else if (message instanceof FetchReply reply) {
            downloads.finish(reply.requestId(), reply.servedBytes());
        }
        publishChanges();
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof Feed.Retry retry) {
            directory.peer(retry.peer()).feed().onRetry();
        } else if (timer instanceof Downloads.FetchTimeout timeout) {
            context.recovered(DirectoryRecovery.FETCH_TIMED_OUT);
            downloads.finish(timeout.requestId(), 0);
        }
    }

    private void publishChanges() {
        if (!changes.isEmpty()) {
            directory.publish(changes);
            changes.clear();
            context.level(DirectoryDeployment.STORED_BYTES, store.usedBytes(), capacityBytes);
        }
    }

    private Access access(Video video, long wantedBytes) {
        return new Access(video, wantedBytes, context.nowMicros());
    }

    private void answer(Request request, DirectoryOutcome outcome, long cachedBytes) {
        context.reply(new Reply.Answer(request.id(), outcome, cachedBytes));
    }

    Store store() {
        return store;
    }

    Directory directory() {
        return directory;
    }
}
