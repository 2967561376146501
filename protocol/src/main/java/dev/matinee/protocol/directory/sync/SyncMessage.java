package dev.matinee.protocol.directory.sync;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Message;
import java.util.List;

/** A message that keeps a peer's index up to date, or answers such a message. */
public sealed interface SyncMessage extends Message {
    /** Returns the sender's incarnation. A higher one than before tells the receiver that the sender has restarted. */
    long incarnation();

    /** A message from an {@link UpdateSender}, which the receiver applies in sequence and acknowledges. */
    sealed interface SequencedUpdate extends SyncMessage {
        /** Returns the message's number among those from the sender's incarnation to this receiver, from 1. */
        long sequence();

        /** Returns whether the receiver must clear its index first. Such a message may follow a gap. */
        boolean replacesIndex();
    }

    /** An update that lists videos with their exact sizes. Zero bytes means that the video was evicted. */
    sealed interface HoldingsUpdate extends SequencedUpdate {
        List<Holding> holdings();
    }

    /** Changes to the sender's store. */
    record Update(long incarnation, long sequence, List<Holding> holdings) implements HoldingsUpdate {
        @Override
        public boolean replacesIndex() {
            return false;
        }
    }

    /** One page, numbered from 1, of the list of everything that the sender holds. */
    record SnapshotPage(long incarnation, long sequence, int page, List<Holding> holdings) implements HoldingsUpdate {
        @Override
        public boolean replacesIndex() {
            return page == 1;
        }
    }

    /** One page, numbered from 1, of a digest that has {@code pages} pages in all. */
    record DigestPage(long incarnation, long sequence, int page, int pages, BloomFilter filter)
            implements SequencedUpdate {
        @Override
        public boolean replacesIndex() {
            return page == 1;
        }
    }

    /**
     * Acknowledges an update.
     *
     * @param feedIncarnation the incarnation of the server that sent the update
     * @param sequence the update's sequence number
     */
    record Ack(long incarnation, long feedIncarnation, long sequence) implements SyncMessage {}

    /**
     * Rejects an update because earlier ones are missing, and asks for a snapshot instead. Only a server that has
     * restarted can lack any, so the receiver need only notice the new incarnation, which always makes it send one.
     *
     * @param feedIncarnation the incarnation of the server that sent the update
     * @param sequence the update's sequence number
     */
    record SnapshotRequest(long incarnation, long feedIncarnation, long sequence) implements SyncMessage {}
}
