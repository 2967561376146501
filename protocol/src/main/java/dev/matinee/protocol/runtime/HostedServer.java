package dev.matinee.protocol.runtime;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferServer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/**
 * One server of a deployment, through all its starts and stops. Every runtime passes a server's inputs through this
 * class, so what a start, a stop or a lossy link means is the same in all of them.
 *
 * <p>Each start creates a new state machine. Inputs that come while none is running are dropped, as they would be by a
 * process that is down. Calls must not overlap.
 */
public final class HostedServer {
    private final Deployment deployment;
    private final ServerHost host;
    private final HostContext context;
    private @Nullable Server server;

    /** Null unless every step is audited. */
    private @Nullable StepAuditor auditor;

    public HostedServer(Deployment deployment, ServerId self, Network network, RandomStreams streams, ServerHost host) {
        this.deployment = deployment;
        this.host = host;
        this.context = new HostContext(self, network, streams, host);
    }

    /** Returns the random stream that this server's context offers, for code that runs a store without a server. */
    public static UniformRandomProvider randomOf(RandomStreams streams, ServerId server) {
        return HostContext.randomOf(streams, server);
    }

    /** Has every later step checked. All the servers of a run must be given the same auditor. */
    public void auditWith(StepAuditor stepAuditor) {
        auditor = stepAuditor;
        context.setAuditor(stepAuditor);
    }

    public void handle(ServerEvent event) {
        if (event instanceof ServerEvent.Start start) {
            start(start, List.of());
        } else if (event instanceof ServerEvent.Stop) {
            stop();
            auditStop(false);
        } else if (event instanceof ServerEvent.LinkFaults linkFaults) {
            context.setLinkFaults(linkFaults);
        } else if (server != null) {
            pass(event, server);
            auditStep(event);
        }
    }

    private static void pass(ServerEvent event, Server running) {
        if (event instanceof ServerEvent.Membership change) {
            running.onMembership(change.server(), change.up());
        } else if (event instanceof ServerEvent.FromClient client) {
            running.onClient(client.message());
        } else if (running instanceof TransferServer mover && event instanceof ServerEvent.FromTransfer transfer) {
            mover.onTransfer(transfer.event());
        }
    }

    private void auditStep(Object input) {
        if (auditor != null && server != null) {
            auditor.onStep(id(), server, host.nowMicros(), input);
        }
    }

    private void auditStop(boolean hasSuccessor) {
        if (auditor != null) {
            auditor.onStop(id(), hasSuccessor);
        }
    }

    /**
     * Creates a new state machine, in place of any that is running.
     *
     * @param inherited the pages of {@link #saveStore} or {@link #handOver}, or none for a server that starts empty
     */
    public void start(ServerEvent.Start start, List<StatePage> inherited) {
        stop();
        context.setIncarnation(start.incarnation());
        server = deployment.create(context);
        if (!inherited.isEmpty() && server instanceof MovableServer movable) {
            movable.restore(StatePage.itemsOf(inherited));
        }
        server.onStart(start.others());
        auditStep(start);
    }

    /** Returns what a disk would keep of the server. There are no pages if that is nothing. */
    public List<StatePage> saveStore() {
        List<SavedItem> items = server instanceof MovableServer movable ? movable.saveStore() : List.of();
        return items.isEmpty() ? List.of() : StatePage.paginate(items);
    }

    /**
     * Stops the server, and returns all that its successor needs to carry on unnoticed. If there are no pages, the
     * server cannot do that, and its peers and clients must be told that it has restarted.
     */
    public List<StatePage> handOver() {
        List<StatePage> pages = List.of();
        if (server instanceof MovableServer movable) {
            List<SavedItem> work = movable.handOver();
            auditStep(new ServerEvent.Stop());
            pages = StatePage.paginate(
                    Stream.concat(movable.saveStore().stream(), work.stream()).toList());
        }
        stop();
        auditStop(!pages.isEmpty());
        return pages;
    }

    private void stop() {
        host.cancelAllTimers();
        server = null;
    }

    public void receive(ServerId from, Message message) {
        if (server != null) {
            server.onMessage(from, message);
            auditStep(new ServerStep.Envelope(from, message));
        }
    }

    public void fire(Timer timer) {
        if (server != null) {
            server.onTimer(timer);
            auditStep(timer);
        }
    }

    public ServerId id() {
        return context.self();
    }

    /** Returns the number of the latest start, or zero before the first. */
    public long incarnation() {
        return context.incarnation();
    }

    /** Returns the running state machine, for audits that look at a whole cluster. */
    public Optional<Server> stateMachine() {
        return Optional.ofNullable(server);
    }
}
