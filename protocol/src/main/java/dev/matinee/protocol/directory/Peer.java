package dev.matinee.protocol.directory;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.DirectoryMessage.Ack;
import dev.matinee.protocol.directory.DirectoryMessage.News;
import dev.matinee.protocol.directory.DirectoryMessage.SnapshotPage;
import dev.matinee.protocol.directory.DirectoryMessage.SnapshotRequest;
import dev.matinee.protocol.directory.DirectoryMessage.Upkeep;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Collections;
import java.util.Map;

/** What a proxy knows of one other: its part of the directory, built from its feed, and the feed going back to it. */
final class Peer {
    private final Context context;
    private final ServerId id;
    private final Feed feed;
    private final Long2LongMap bytesByVideo = new Long2LongOpenHashMap(0);

    /** Proxies that start together all start empty, so they need no greeting. */
    private long incarnation = Context.FIRST_INCARNATION;

    private long applied;

    Peer(Context context, ServerId id, Feed feed) {
        this.context = context;
        this.id = id;
        this.feed = feed;
    }

    ServerId id() {
        return id;
    }

    Feed feed() {
        return feed;
    }

    /** How much of the video this peer can be asked for. */
    long bytesOf(long video) {
        return feed.isPeerUp() ? bytesByVideo.get(video) : 0;
    }

    Map<Long, Long> table() {
        return Collections.unmodifiableMap(bytesByVideo);
    }

    void onUpkeep(Upkeep message) {
        if (message.incarnation() < incarnation) {
            return;
        }
        if (message.incarnation() > incarnation) {
            onRestart(message.incarnation());
        }
        if (message instanceof News news) {
            onNews(news);
        } else if (message instanceof Ack ack) {
            feed.onAck(ack.feedIncarnation(), ack.sequence());
        } else if (message instanceof SnapshotRequest request) {
            feed.onGap(request.feedIncarnation(), request.sequence());
        }
    }

    /** The peer has lost what it held and what we told it. */
    private void onRestart(long newIncarnation) {
        incarnation = newIncarnation;
        applied = 0;
        bytesByVideo.clear();
        feed.startOver();
    }

    private void onNews(News news) {
        if (news.sequence() > applied) {
            if (news instanceof SnapshotPage snapshot && snapshot.page() == 1) {
                bytesByVideo.clear();
            } else if (news.sequence() > applied + 1) {
                context.recovered(DirectoryRecovery.GAP_REPORTED);
                context.send(id, new SnapshotRequest(context.incarnation(), incarnation, news.sequence()));
                return;
            }
            news.holdings().forEach(this::apply);
            applied = news.sequence();
        }
        // A repeat is acknowledged too: it means that the first acknowledgement was lost.
        context.send(id, new Ack(context.incarnation(), incarnation, news.sequence()));
    }

    private void apply(Holding holding) {
        if (holding.bytes() == 0) {
            bytesByVideo.remove(holding.video());
        } else {
            bytesByVideo.put(holding.video(), holding.bytes());
        }
    }
}
