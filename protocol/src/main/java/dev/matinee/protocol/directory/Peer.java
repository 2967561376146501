package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.DirectoryMessage.Ack;
import dev.matinee.protocol.directory.DirectoryMessage.News;
import dev.matinee.protocol.directory.DirectoryMessage.SnapshotRequest;
import dev.matinee.protocol.directory.DirectoryMessage.Upkeep;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;

/** What a proxy knows of one other: its part of the directory, built from its feed, and the feed going back to it. */
final class Peer {
    private final Context context;
    private final ServerId id;
    private final Feed feed;
    private final Table table = new Table();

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
        return feed.isPeerUp() ? table.bytesOf(video) : 0;
    }

    Table table() {
        return table;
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
        table.clear();
        feed.startOver();
    }

    private void onNews(News news) {
        if (news.sequence() > applied) {
            if (news.startsOver()) {
                table.clear();
            } else if (news.sequence() > applied + 1) {
                context.recovered(DirectoryRecovery.GAP_REPORTED);
                context.send(id, new SnapshotRequest(context.incarnation(), incarnation, news.sequence()));
                return;
            }
            table.apply(news);
            applied = news.sequence();
        }
        // A repeat is acknowledged too: it means that the first acknowledgement was lost.
        context.send(id, new Ack(context.incarnation(), incarnation, news.sequence()));
    }
}
