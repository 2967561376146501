package dev.matinee.protocol.directory;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.directory.lookup.LookupKind;
import dev.matinee.protocol.directory.sync.SyncAudit;
import dev.matinee.protocol.directory.sync.SyncMessage;
import dev.matinee.protocol.runtime.ServerStep;
import dev.matinee.protocol.runtime.StepAudit;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;

/**
 * The invariants of the directory protocol that hold at every step. An index keeps to the {@link SyncAudit}. No update
 * goes to a peer that is believed to be down. A proxy promises a peer no more than the peer has asked for, and nothing
 * of a video that it neither holds nor is fetching.
 */
record DirectoryStepAudit(DirectoryDeployment deployment) implements StepAudit {

    @Override
    public void check(ServerStep step, SortedMap<ServerId, Server> servers, Consumer<String> violations) {
        if (step.sentToDownServer(SyncMessage.SequencedUpdate.class)) {
            violations.accept("sends an update to a peer that it believes to be down");
        }
        Server server = requireNonNull(servers.get(step.server()));
        step.received().ifPresent(received -> {
            Server peer = servers.get(received.peer());
            String peerName = deployment.nameOf(received.peer());
            if (received.message() instanceof SyncMessage && peer != null) {
                checkIndex(peer, server)
                        .ifPresent(fault -> violations.accept("has an index of " + peerName + " that " + fault));
                checkIndex(server, peer)
                        .ifPresent(fault -> violations.accept("has an index at " + peerName + " that " + fault));
            } else if (received.message() instanceof FetchMessage.Question question
                    && server instanceof DirectoryProxy proxy) {
                checkPromise(question, proxy, step, violations);
            }
        });
    }

    private Optional<String> checkIndex(Server owner, Server reader) {
        if (!(owner instanceof DirectoryProxy proxy)) {
            return Optional.empty();
        }
        boolean isDigest = deployment.lookup().kind() == LookupKind.DIGEST;
        return SyncAudit.check(
                proxy.publisher().orElseThrow(),
                DirectoryAudit.directoryOf(reader).orElseThrow(),
                () -> isDigest ? Optional.empty() : Optional.of(proxy.announcedHoldings()));
    }

    private static void checkPromise(
            FetchMessage.Question question, DirectoryProxy proxy, ServerStep step, Consumer<String> violations) {
        long mostBytes = proxy.hasOrFetches(question.video().id()) ? question.wantedBytes() : 0;
        for (ServerStep.Envelope sent : step.sent()) {
            if (sent.message() instanceof FetchMessage.FetchReply reply && reply.servedBytes() > mostBytes) {
                violations.accept("promises a peer bytes that it does not have, or that were not asked for");
            }
        }
    }
}
