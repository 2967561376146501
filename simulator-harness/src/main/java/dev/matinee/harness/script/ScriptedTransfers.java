package dev.matinee.harness.script;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.transfer.TransferHost;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** The pulls and deletions that the servers of a script have ordered. Commands decide how each of them goes. */
final class ScriptedTransfers implements TransferHost {
    /** How long whoever asks for a purge waits for its confirmation. */
    private static final long PURGE_WAIT_MICROS = 10 * Micros.SECOND;

    /** Names a fetch or a steady stream. */
    private record TransferKey(ServerId server, long id) {}

    /** A pull that is under way, and whether its source has answered. */
    private record OpenPull(int attempt, boolean hasBegun) {}

    private record Deletion(ServerId server, TransferOrder.DeletePurged order) {}

    private final Deployment deployment;
    private final BiConsumer<ServerId, TransferEvent> reports;
    private final Map<TransferKey, Video> fetches = new HashMap<>();
    private final Map<TransferKey, OpenPull> pulls = new LinkedHashMap<>();
    private final Map<TransferKey, TransferOrder.StartStream> streams = new HashMap<>();
    private final List<Deletion> deletions = new ArrayList<>();

    /** Every video that any server has fetched or found, among which a purge looks for those that it covers. */
    private final SortedSet<Long> videos = new TreeSet<>();

    private long purgesAsked;

    ScriptedTransfers(Deployment deployment, BiConsumer<ServerId, TransferEvent> reports) {
        this.deployment = deployment;
        this.reports = reports;
    }

    @Override
    public void onOrder(ServerId server, TransferOrder order) {
        if (order instanceof TransferOrder.Open open) {
            fetches.put(new TransferKey(server, open.fetchId()), open.video());
            videos.add(open.video().id());
        } else if (order instanceof TransferOrder.Pull pull) {
            pulls.put(new TransferKey(server, pull.fetchId()), new OpenPull(pull.attempt(), false));
        } else if (order instanceof TransferOrder.Close close) {
            fetches.remove(new TransferKey(server, close.fetchId()));
            pulls.remove(new TransferKey(server, close.fetchId()));
        } else if (order instanceof TransferOrder.StartStream start) {
            streams.put(new TransferKey(server, start.streamId()), start);
        } else if (order instanceof TransferOrder.EndStream end) {
            streams.remove(new TransferKey(server, end.streamId()));
        } else if (order instanceof TransferOrder.DeletePurged deletion) {
            deletions.add(new Deletion(server, deletion));
        }
    }

    @Override
    public void onServerStopped(ServerId server) {
        fetches.keySet().removeIf(fetch -> fetch.server().equals(server));
        pulls.keySet().removeIf(fetch -> fetch.server().equals(server));
        streams.keySet().removeIf(stream -> stream.server().equals(server));
        deletions.removeIf(deletion -> deletion.server().equals(server));
    }

    @Override
    public boolean hasConnections(ServerId server) {
        return fetches.keySet().stream().anyMatch(fetch -> fetch.server().equals(server));
    }

    /** Reports that the source has answered, with this size for the video or else the one that was asked for. */
    void begin(ServerId server, long fetchId, OptionalLong sizeBytes) {
        TransferKey key = keyOfPull(server, fetchId);
        int attempt = requireNonNull(pulls.get(key)).attempt();
        Video asked = requireNonNull(fetches.get(key));
        Video described = new Video(asked.id(), sizeBytes.orElse(asked.sizeBytes()), asked.bitsPerSecond());
        pulls.put(key, new OpenPull(attempt, true));
        reports.accept(server, new TransferEvent.Begun(fetchId, attempt, described));
    }

    /** Reports that all the bytes have arrived, and first that the source has answered if no command has said so. */
    void finish(ServerId server, long fetchId) {
        TransferKey key = keyOfPull(server, fetchId);
        OpenPull pull = requireNonNull(pulls.get(key));
        if (!pull.hasBegun()) {
            begin(server, fetchId, OptionalLong.empty());
        }
        pulls.remove(key);
        reports.accept(server, new TransferEvent.Done(fetchId, pull.attempt()));
    }

    void fail(ServerId server, long fetchId, boolean progressed) {
        int attempt = requireNonNull(pulls.remove(keyOfPull(server, fetchId))).attempt();
        reports.accept(server, new TransferEvent.Failed(fetchId, attempt, progressed));
    }

    void withdraw(ServerId server, long fetchId) {
        if (!fetches.containsKey(new TransferKey(server, fetchId))) {
            throw new BadInputException(deployment.nameOf(server) + " has no open fetch " + fetchId);
        }
        reports.accept(server, new TransferEvent.Withdrawn(fetchId));
    }

    private TransferKey keyOfPull(ServerId server, long fetchId) {
        TransferKey key = new TransferKey(server, fetchId);
        if (!pulls.containsKey(key)) {
            throw new BadInputException(deployment.nameOf(server) + " has ordered no Pull for fetch " + fetchId
                    + " that is still under way");
        }
        return key;
    }

    void refuseStream(ServerId server, long streamId) {
        TransferOrder.StartStream stream = streams.remove(new TransferKey(server, streamId));
        if (stream == null) {
            throw new BadInputException(
                    deployment.nameOf(server) + " has ordered no StartStream " + streamId + " that is still running");
        }
        reports.accept(server, new TransferEvent.StreamRefused(streamId, stream.from(), stream.to()));
    }

    void found(ServerId server, Video video) {
        videos.add(video.id());
        reports.accept(server, new TransferEvent.Found(video));
    }

    void report(ServerId server, TransferEvent event) {
        reports.accept(server, event);
    }

    void askPurge(ServerId server, PurgePattern pattern) {
        reports.accept(server, new TransferEvent.PurgeAsked(++purgesAsked, pattern, PURGE_WAIT_MICROS));
    }

    /** Reports the server's oldest deletion as done. */
    void finishDeletion(ServerId server) {
        Deletion deletion = deletions.stream()
                .filter(ordered -> ordered.server().equals(server))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        deployment.nameOf(server) + " has ordered no DeletePurged that is still to be done"));
        deletions.remove(deletion);
        List<Long> covered = videos.stream()
                .filter(video -> deletion.order().purges().stream()
                        .anyMatch(purge -> purge.pattern().covers(PurgePattern.pathOf(video))))
                .toList();
        reports.accept(
                server, new TransferEvent.Purged(deletion.order().history().mark(), List.copyOf(covered)));
    }

    /** Carries out the oldest deletion or else the oldest pull, and returns whether there was one. */
    boolean finishNext() {
        if (!deletions.isEmpty()) {
            finishDeletion(deletions.get(0).server());
            return true;
        }
        Optional<TransferKey> oldest = pulls.keySet().stream().findFirst();
        oldest.ifPresent(key -> finish(key.server(), key.id()));
        return oldest.isPresent();
    }
}
