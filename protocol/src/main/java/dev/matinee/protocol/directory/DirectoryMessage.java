package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Message;
import java.util.List;

/** What proxies say to each other. */
sealed interface DirectoryMessage extends Message {

    /** Keeps directories current. It names its sender's incarnation, which is how a restart is noticed. */
    sealed interface Upkeep extends DirectoryMessage {
        long incarnation();
    }

    /** One numbered step of a {@link Feed}. */
    sealed interface News extends Upkeep {
        long sequence();

        List<Holding> holdings();
    }

    /** Changes to the sender's store. */
    record Update(long incarnation, long sequence, List<Holding> holdings) implements News {}

    /** A part of all that the sender holds. Page 1 replaces whatever the receiver knew. */
    record SnapshotPage(long incarnation, long sequence, int page, List<Holding> holdings) implements News {}

    /** The sender has applied this step of the feed. */
    record Ack(long incarnation, long feedIncarnation, long sequence) implements Upkeep {}

    /** The sender cannot apply this step of the feed, for it lacks earlier ones. */
    record SnapshotRequest(long incarnation, long feedIncarnation, long sequence) implements Upkeep {}

    /** Asks a peer for its copy. It is served or declined, never passed on. */
    record Fetch(long requestId, Video video, long wantedBytes) implements DirectoryMessage {}

    /** Zero bytes declines. */
    record FetchReply(long requestId, long servedBytes) implements DirectoryMessage {}
}
