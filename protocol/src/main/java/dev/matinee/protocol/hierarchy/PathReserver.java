package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Reject;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Release;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Seek;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One server's part in reserving a path for a stream: a seek goes up the tree to the nearest copy, and a grant comes
 * back down.
 *
 * <p>Resources are reserved on the way down, because only the source knows the bit rate of its copy. The first server
 * that lacks the resources releases the servers above it and rejects the stream, so a path is reserved whole or not at
 * all.
 */
final class PathReserver {
    private final Context context;
    private final HierarchySender sender;
    private final ReplicaManager replicas;
    private final ReservationTable reservations;
    private final List<ServerId> ancestors;
    private final Set<ServerId> ancestorsUp;
    private final Consumer<Grant> onGranted;

    PathReserver(
            HierarchyDeployment deployment,
            Context context,
            HierarchySender sender,
            ReplicaManager replicas,
            ReservationTable reservations,
            Set<ServerId> ancestorsUp,
            Consumer<Grant> onGranted) {
        this.ancestorsUp = ancestorsUp;
        this.context = context;
        this.sender = sender;
        this.replicas = replicas;
        this.reservations = reservations;
        this.ancestors = deployment.ancestorsOf(context.self());
        this.onGranted = onGranted;
    }

    void onMembership(ServerId server, boolean up) {
        if (up && ancestors.contains(server)) {
            ancestorsUp.add(server);
        } else {
            ancestorsUp.remove(server);
        }
    }

    void onSeek(Seek seek) {
        if (reservations.isDecided(seek.claim())) {
            return;
        }
        replicas.countRequests(seek.video(), seek.viewers(), seek.path().isEmpty());
        List<ServerId> path = List.copyOf(
                Stream.concat(seek.path().stream(), Stream.of(context.self())).toList());
        Optional<Video> found =
                CopyUpload.isUpload(seek.claim()) ? replicas.sameCopyAs(seek.video()) : replicas.copyOf(seek.video());
        found.ifPresentOrElse(
                copy -> onGrant(new Grant(seek.claim(), copy, seek.untilMicros(), path)),
                () -> forwardUp(
                        new Seek(seek.claim(), seek.video(), seek.viewers(), 0, seek.untilMicros(), path),
                        seek.skip()));
    }

    /**
     * Sends a seek to the nearest ancestor that is up, or rejects the seek if there is none.
     *
     * @param skip how many of the ancestors that are up to leave out. The highest of them is never left out.
     */
    private void forwardUp(Seek seek, int skip) {
        List<ServerId> reachable =
                ancestors.stream().filter(ancestorsUp::contains).toList();
        if (reachable.isEmpty()) {
            sender.send(seek.claim().owner(), new Reject(seek.claim()));
            return;
        }
        ServerId above = reachable.get(Math.min(skip, reachable.size() - 1));
        if (!above.equals(ancestors.get(0))) {
            context.recovered(HierarchyRecovery.PARENT_BYPASSED);
        }
        sender.send(above, seek);
    }

    void onGrant(Grant grant) {
        if (reservations.isDecided(grant.claim())) {
            return;
        }
        int position = grant.path().indexOf(context.self());
        if (!reservations.reserve(grant)) {
            grant.path()
                    .subList(position + 1, grant.path().size())
                    .forEach(above -> sender.send(above, new Release(grant.claim())));
            sender.send(grant.claim().owner(), new Reject(grant.claim()));
        } else if (position > 0) {
            sender.send(grant.path().get(position - 1), grant);
        } else {
            onGranted.accept(grant);
        }
    }
}
