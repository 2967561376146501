package dev.matinee.protocol.hierarchy;

import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.hierarchy.ServerResources;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Plan;
import dev.matinee.protocol.hierarchy.HierarchyMessage.PlanRequest;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Reject;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Release;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Revoked;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Seek;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Started;
import dev.matinee.protocol.lease.LoopbackSender;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.RevocationSender;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A server of the tree in Zhou, Xu, Burchard and Lüling, "A Video Replacement Policy based on Revenue to Cost Ratio in
 * a Multicast TV-Anytime System". Every server runs this class, which passes each input to the part that handles it.
 * Only a proxy has clients, and only the root plans.
 *
 * <p>Where the paper is silent, we chose as follows. A batch belongs to one proxy, so streams are not shared between
 * proxies. A server copies a video from a stream that it relays, at that stream's bit rate. The uploads of the plan
 * from the forecast take no bandwidth. The planner, the rule {@code replan} and all handling of faults are not from the
 * paper.
 *
 * <p>A warm restart keeps the copies, their frequencies and the plans. A move also keeps the batches, the streams and
 * their reservations.
 */
final class TreeServer implements MovableServer {
    private final HierarchyDeployment deployment;
    private final ReplicaManager replicas;
    private final ReservationTable reservations;
    private final MulticastStreams streams;
    private final PlanUploader uploader;
    private final PathReserver pathReserver;
    private final Batcher batcher;
    private final PlanClient planClient;

    /** Present only at the root, and only if there is a forecast. */
    private final Optional<RootPlanner> planner;

    /** A proxy is the first server on the paths of its own streams, and so sends messages to itself. */
    private final LoopbackSender<HierarchyMessage> loopback;

    TreeServer(HierarchyDeployment deployment, Context context) {
        this.deployment = deployment;
        this.loopback = new LoopbackSender<>(context, this::handle);
        ServerResources resources =
                new ServerResources(deployment.vertex(context.self()).limits(), deployment.bufferMicros(), context);
        this.replicas = new ReplicaManager(deployment, context, resources);
        this.reservations = new ReservationTable(context, deployment.network(), resources, replicas.replicaStore());
        Set<ServerId> ancestorsUp = new HashSet<>();
        this.streams =
                new MulticastStreams(deployment, context, loopback::send, Collections.unmodifiableSet(ancestorsUp));
        this.uploader = new PlanUploader(
                deployment, context, loopback::send, replicas.replicaStore(), Collections.unmodifiableSet(ancestorsUp));
        this.pathReserver = new PathReserver(
                deployment, context, loopback::send, replicas, reservations, ancestorsUp, this::onGranted);
        this.batcher = new Batcher(deployment, context, replicas, streams::start);
        this.planClient = new PlanClient(deployment, context, replicas, uploader);
        this.planner = deployment
                .planningInput()
                .filter(planningInput -> context.self().equals(HierarchyDeployment.ROOT))
                .map(planningInput -> new RootPlanner(deployment, context, planningInput));
    }

    @Override
    public void onStart(List<ServerId> others) {
        others.forEach(other -> pathReserver.onMembership(other, true));
        planner.ifPresent(RootPlanner::start);
        planClient.start();
        uploader.advance();
        loopback.deliverLocal();
    }

    @Override
    public List<SavedItem> saveStore() {
        List<SavedItem> plannerItems = planner.map(RootPlanner::saveStore).orElse(List.of());
        return Stream.of(replicas.saveStore(), planClient.saveStore(), uploader.saveStore(), plannerItems)
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public List<SavedItem> handOver() {
        uploader.releasePaths();
        loopback.deliverLocal();
        return Stream.of(
                        replicas.handOver(),
                        planClient.handOver(),
                        planner.map(RootPlanner::handOver).orElse(List.of()),
                        reservations.handOver(),
                        streams.handOver(),
                        batcher.handOver())
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public void restore(List<SavedItem> items) {
        // The copies come first, because reservations refer to them.
        replicas.restore(items);
        planClient.restore(items);
        uploader.restore(items);
        planner.ifPresent(rootPlanner -> rootPlanner.restore(items));
        reservations.restore(items);
        streams.restore(items);
        batcher.restore(items);
        // Only now is the store complete, because the reservations bring back the dropped copies that they read.
        replicas.replicaStore().updateGauge();
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof ClientMessage.Request request) {
            batcher.onRequest(request);
        } else if (message instanceof ClientMessage.Close close) {
            streams.onClose(close.requestId());
        }
        loopback.deliverLocal();
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        handle(from, message);
        loopback.deliverLocal();
    }

    private void onGranted(Grant grant) {
        if (CopyUpload.isUpload(grant.claim())) {
            uploader.onGranted(grant);
        } else {
            streams.onGranted(grant);
        }
    }

    private void onRevoked(ServerId from, ReservationId claim) {
        if (CopyUpload.isUpload(claim)) {
            uploader.onRevoked(from, claim);
        } else {
            streams.onRevoked(from, claim);
        }
    }

    private void handle(ServerId from, Message message) {
        if (message instanceof Seek seek) {
            pathReserver.onSeek(seek);
        } else if (message instanceof Grant grant) {
            pathReserver.onGrant(grant);
        } else if (message instanceof Reject reject) {
            streams.onRejected(reject.claim());
            uploader.onRejected(reject.claim());
        } else if (message instanceof Started started) {
            reservations.relayedCopy(started.claim()).ifPresent(replicas::onStreamPassing);
        } else if (message instanceof Release release) {
            reservations.release(release.claim());
        } else if (message instanceof Revoked revoked) {
            onRevoked(from, revoked.claim());
        } else if (message instanceof PlanRequest) {
            planner.orElseThrow().sendPlan(from);
        } else if (message instanceof HierarchyMessage.Report report) {
            planner.orElseThrow().onReport(from, report);
        } else if (message instanceof Plan plan) {
            planClient.onPlan(plan);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof Batcher.BatchDue due) {
            batcher.onDue(due);
        } else if (timer instanceof Batcher.GiveUp giveUp) {
            batcher.onGiveUp(giveUp);
        } else if (timer instanceof MulticastStreams.StreamEnd end) {
            streams.onEnd(end.claim());
        } else if (timer instanceof MulticastStreams.SeekTimeout timeout) {
            streams.onTimeout(timeout.claim());
        } else if (timer instanceof ReservationTable.Expiry expiry) {
            reservations.onExpiry(expiry.claim());
        } else if (timer instanceof RevocationSender.Remind reminder) {
            reservations.revocations().remind(reminder.claim());
        } else if (timer instanceof PlanClient.Due due) {
            planClient.onTimer(due);
        } else if (timer instanceof PlanUploader.Due due) {
            uploader.onTimer(due);
        } else if (timer instanceof RootPlanner.Review) {
            planner.orElseThrow().review();
        }
        loopback.deliverLocal();
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        pathReserver.onMembership(server, up);
        reservations.onMembership(server, up);
        if (!up) {
            streams.onDown(server);
            uploader.onDown(server);
        }
        loopback.deliverLocal();
    }

    @Override
    public List<String> describe() {
        List<Holding> copies = replicas.replicaStore().copies().stream()
                .filter(copy -> copy.state() == ReplicaStore.State.STORED)
                .map(copy -> new Holding(copy.video().id(), copy.video().sizeBytes()))
                .toList();
        return new StateLines()
                .addHoldings("holds", copies)
                .add(
                        "reserves for",
                        reservations.held(),
                        claim -> deployment.nameOf(claim.owner()) + ":" + claim.incarnation() + ":" + claim.serial())
                .add("streams", streams.byReservation().values(), stream -> stream.describe(deployment))
                .toList();
    }

    ReservationTable reservations() {
        return reservations;
    }

    PlanUploader uploader() {
        return uploader;
    }

    boolean hasUndeliveredMessages() {
        return loopback.hasUndelivered();
    }

    MulticastStreams streams() {
        return streams;
    }
}
