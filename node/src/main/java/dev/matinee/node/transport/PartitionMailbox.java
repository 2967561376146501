package dev.matinee.node.transport;

import com.typesafe.config.Config;
import java.util.List;
import java.util.Set;
import org.apache.pekko.dispatch.Envelope;
import org.apache.pekko.dispatch.MailboxType;
import org.apache.pekko.dispatch.MessageQueue;
import org.apache.pekko.dispatch.ProducesMessageQueue;
import org.apache.pekko.dispatch.UnboundedMailbox;

/**
 * The mailbox of Pekko's membership actors. During a scripted partition it drops the heartbeats and the gossip of the
 * nodes on the other side, so that Pekko's failure detector and split brain resolver act as on a real one.
 *
 * <p>Artery's test mode could drop them too, but it drops all traffic in both directions, and a script may cut just
 * one. {@code node.conf} names this class, and Pekko creates it, so the list of nodes is static.
 */
public final class PartitionMailbox implements MailboxType, ProducesMessageQueue<PartitionMailbox.FilteringQueue> {
    private static volatile Set<String> separated = Set.of();

    /** Pekko requires this constructor. */
    public PartitionMailbox(org.apache.pekko.actor.ActorSystem.Settings settings, Config config) {}

    /** Drops from now on whatever comes from the nodes at these addresses, and nothing else. */
    public static void separateFrom(List<String> addresses) {
        separated = Set.copyOf(addresses);
    }

    @Override
    public MessageQueue create(
            scala.Option<org.apache.pekko.actor.ActorRef> owner,
            scala.Option<org.apache.pekko.actor.ActorSystem> system) {
        return new FilteringQueue();
    }

    /** Pekko's ordinary queue, apart from what it leaves out. */
    public static final class FilteringQueue extends UnboundedMailbox.MessageQueue {
        private static final long serialVersionUID = 1;

        @Override
        public void enqueue(org.apache.pekko.actor.ActorRef receiver, Envelope envelope) {
            if (!separated.contains(envelope.sender().path().address().toString())) {
                super.enqueue(receiver, envelope);
            }
        }
    }
}
