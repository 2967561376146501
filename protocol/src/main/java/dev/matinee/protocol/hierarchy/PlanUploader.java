package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.Placement;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Brings one server's copies in line with a revised plan, over the tree's own links.
 *
 * <p>An upload is a stream like a viewer's. It comes from the nearest ancestor that has the copy, or else from the
 * root, which is taken to have every bit rate to hand. It reserves its bit rate along its path, takes the video's
 * playing time, and is refused when the path is full. The copies that the plan expects most requests for go first.
 *
 * <p>A copy that the plan no longer lists goes on serving until an upload needs its space, or until all are done.
 */
final class PlanUploader {
    /** The timers that {@link PlanUploader} handles. */
    sealed interface Due extends Timer {}

    /** An upload has sent its last byte or, if it has no path yet, has had no reply in time. */
    record UploadDue(ReservationId claim) implements Due {}

    /** It is time to try again for a path, or for space. */
    record UploadRetry() implements Due {}

    /** A copy of the plan, in the order of uploading, and how much of it is left to send if its upload has begun. */
    record SavedTarget(Video copy, long remainingMicros) implements SavedItem {}

    /** A full path or a full disk gains room only when a stream ends, so there is no point in trying much sooner. */
    private static final long RETRY_MICROS = 30 * Micros.SECOND;

    private final HierarchyDeployment deployment;
    private final Context context;
    private final HierarchySender sender;
    private final ReplicaStore store;
    private final Set<ServerId> ancestorsUp;
    private final List<ServerId> selfAndAncestors;
    /** The copies of the plan that is being worked towards, each with the playing time that is left to send of it. */
    private final Map<Video, Long> target = new LinkedHashMap<>();

    private final Map<Video, CopyUpload> uploads = new LinkedHashMap<>();
    private long lastSerial;

    PlanUploader(
            HierarchyDeployment deployment,
            Context context,
            HierarchySender sender,
            ReplicaStore store,
            Set<ServerId> ancestorsUp) {
        this.deployment = deployment;
        this.context = context;
        this.sender = sender;
        this.store = store;
        this.ancestorsUp = ancestorsUp;
        this.selfAndAncestors = Stream.concat(
                        Stream.of(context.self()), deployment.ancestorsOf(context.self()).stream())
                .toList();
    }

    /** Starts to work towards a plan. Uploads that it has in common with the plan before go on. */
    void follow(Placement.Share plan) {
        Map<Long, Double> requests = new HashMap<>();
        plan.requests().forEach(expected -> requests.put(expected.video(), expected.count()));
        target.clear();
        plan.copies().stream()
                .sorted(Comparator.comparingDouble(copy -> -requests.getOrDefault(copy.id(), 0.0)))
                .forEach(copy -> target.put(copy, copy.lengthMicros()));
        callOffUploadsOutsideTarget();
        store.dropIf(copy -> copy.state() != ReplicaStore.State.STORED);
        advance();
    }

    /** Calls off all uploads, because a plan is about to be applied for free. */
    void cancel() {
        target.clear();
        callOffUploadsOutsideTarget();
    }

    private void callOffUploadsOutsideTarget() {
        for (CopyUpload upload : List.copyOf(uploads.values())) {
            if (!target.containsKey(upload.copy)) {
                endAttempt(upload);
                uploads.remove(upload.copy);
                store.releaseSpace(upload.copy.sizeBytes());
            }
        }
    }

    /** Seeks a path for one more upload. One seeks at a time, so that a full path costs few messages and copies. */
    void advance() {
        if (target.isEmpty()
                || uploads.values().stream().anyMatch(upload -> upload.claim != null && !upload.isSending())) {
            return;
        }
        Optional<CopyUpload> interrupted =
                uploads.values().stream().filter(upload -> upload.claim == null).findFirst();
        Optional<Video> missing = target.keySet().stream()
                .filter(copy -> !uploads.containsKey(copy) && !isStored(copy))
                .findFirst();
        if (interrupted.isPresent()) {
            seek(interrupted.get());
        } else if (missing.isPresent() && uploads.size() < deployment.parallelUploads()) {
            begin(missing.get());
        } else if (uploads.isEmpty()) {
            store.dropIf(copy -> !target.containsKey(copy.video()));
            target.clear();
        }
    }

    private boolean isStored(Video copy) {
        return store.findStored(copy.id())
                .filter(stored -> stored.video().equals(copy))
                .isPresent();
    }

    private void begin(Video copy) {
        if (store.reserveSpace(copy.sizeBytes(), stored -> !target.containsKey(stored))) {
            CopyUpload upload = new CopyUpload(copy, requireNonNull(target.get(copy)));
            uploads.put(copy, upload);
            seek(upload);
        } else {
            retryLater();
        }
    }

    private void seek(CopyUpload upload) {
        ReservationId claim = new ReservationId(context.self(), context.incarnation(), --lastSerial);
        upload.claim = claim;
        long untilMicros = context.nowMicros() + upload.remainingMicros;
        sender.send(context.self(), new HierarchyMessage.Seek(claim, upload.copy, 0, 0, untilMicros, List.of()));
        context.setTimeout(new UploadDue(claim), deployment.seekTimeoutMicros(context.self()));
    }

    private void retryLater() {
        context.setAlarm(new UploadRetry(), context.nowMicros() + RETRY_MICROS);
    }

    void onGranted(HierarchyMessage.Grant grant) {
        CopyUpload upload = find(grant.claim()).orElse(null);
        if (upload == null) {
            release(grant.claim(), grant.path());
        } else if (!ancestorsUp.containsAll(grant.path().subList(1, grant.path().size()))) {
            interrupt(upload);
        } else {
            upload.path = grant.path();
            upload.sinceMicros = context.nowMicros();
            context.setAlarm(new UploadDue(grant.claim()), context.nowMicros() + upload.remainingMicros);
            advance();
        }
    }

    /** The server that has rejected the path has released it already. */
    void onRejected(ReservationId claim) {
        find(claim).filter(upload -> !upload.isSending()).ifPresent(upload -> {
            context.cancel(new UploadDue(claim));
            context.count(HierarchyMetrics.UPLOADS_REFUSED);
            upload.claim = null;
            retryLater();
        });
    }

    void onRevoked(ServerId from, ReservationId claim) {
        find(claim).ifPresentOrElse(this::interrupt, () -> release(claim, List.of(from)));
    }

    /** Interrupts the uploads that pass an ancestor which has gone down, or that may be about to. */
    void onDown(ServerId server) {
        if (selfAndAncestors.contains(server)) {
            uploads.values().stream()
                    .filter(upload -> upload.claim != null && (!upload.isSending() || upload.path.contains(server)))
                    .forEach(this::interrupt);
        }
    }

    void onTimer(Due due) {
        if (!(due instanceof UploadDue uploadDue)) {
            advance();
            return;
        }
        CopyUpload upload = find(uploadDue.claim()).orElseThrow();
        if (upload.isSending()) {
            endAttempt(upload);
            uploads.remove(upload.copy);
            store.storeUploaded(upload.copy);
            advance();
        } else {
            interrupt(upload);
        }
    }

    /** Ends an upload's attempt. What has been sent is kept, and a later attempt sends the rest. */
    private void interrupt(CopyUpload upload) {
        endAttempt(upload);
        retryLater();
    }

    private void endAttempt(CopyUpload upload) {
        if (upload.claim != null) {
            context.cancel(new UploadDue(upload.claim));
            release(upload.claim, upload.isSending() ? upload.path : selfAndAncestors);
            upload.remainingMicros = upload.remainingMicrosAt(context.nowMicros());
            upload.claim = null;
            upload.path = List.of();
        }
    }

    private void release(ReservationId claim, List<ServerId> servers) {
        servers.forEach(server -> sender.send(server, new HierarchyMessage.Release(claim)));
    }

    private Optional<CopyUpload> find(ReservationId claim) {
        return uploads.values().stream()
                .filter(upload -> claim.equals(upload.claim))
                .findFirst();
    }

    /** Returns whether this reservation belongs to an upload that is under way. */
    boolean uses(ReservationId claim) {
        return find(claim).isPresent();
    }

    /** Returns the reservations of the uploads that are under way. */
    List<ReservationId> claims() {
        return uploads.values().stream()
                .map(upload -> upload.claim)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Gives up every path before a move. The successor seeks new ones. */
    void releasePaths() {
        uploads.values().forEach(this::endAttempt);
    }

    List<SavedItem> saveStore() {
        List<SavedItem> items = new ArrayList<>();
        target.forEach((copy, remainingMicros) -> {
            CopyUpload upload = uploads.get(copy);
            items.add(new SavedTarget(
                    copy, upload == null ? remainingMicros : upload.remainingMicrosAt(context.nowMicros())));
        });
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedTarget saved) {
                target.put(saved.copy(), saved.remainingMicros());
            }
        }
    }
}
