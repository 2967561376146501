package dev.matinee.protocol.script;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** The pulls that the servers of a {@link ScriptedCluster} have ordered. A test decides how each of them goes. */
public final class ScriptedTransfers {
    private record FetchKey(ServerId server, long fetchId) {}

    private final ScriptedCluster cluster;
    private final Map<FetchKey, Video> videos = new HashMap<>();
    private final Map<FetchKey, TransferOrder.Pull> pulls = new LinkedHashMap<>();

    private final Map<ServerId, Deque<TransferOrder.DeletePurged>> deletions = new HashMap<>();
    private long purgesAsked;

    ScriptedTransfers(ScriptedCluster cluster) {
        this.cluster = cluster;
    }

    void onOrder(ServerId server, TransferOrder order) {
        if (order instanceof TransferOrder.Open open) {
            videos.put(new FetchKey(server, open.fetchId()), open.video());
        } else if (order instanceof TransferOrder.Pull pull) {
            pulls.put(new FetchKey(server, pull.fetchId()), pull);
        } else if (order instanceof TransferOrder.Close close) {
            pulls.remove(new FetchKey(server, close.fetchId()));
        } else if (order instanceof TransferOrder.DeletePurged deletion) {
            deletions.computeIfAbsent(server, unused -> new ArrayDeque<>()).add(deletion);
        }
    }

    void askPurge(ServerId server, long video) {
        report(server, new TransferEvent.PurgeAsked(++purgesAsked, PurgePattern.ofVideo(video), 10 * Micros.SECOND));
    }

    /** Reports the server's oldest deletion as done, for the videos that it covers of all that were ever fetched. */
    void finishDeletion(ServerId server) {
        TransferOrder.DeletePurged order = deletions.get(server).remove();
        List<Long> covered = videos.values().stream()
                .map(Video::id)
                .distinct()
                .sorted()
                .filter(video -> order.purges().stream()
                        .anyMatch(purge -> purge.pattern().covers(PurgePattern.pathOf(video))))
                .toList();
        report(server, new TransferEvent.Purged(order.history().mark(), covered));
    }

    /** Reports that the source has answered, with this size for the video or else the one that was asked for. */
    public void begin(ServerId server, long fetchId, OptionalLong sizeBytes) {
        FetchKey key = new FetchKey(server, fetchId);
        Video asked = videos.get(key);
        Video described = new Video(asked.id(), sizeBytes.orElse(asked.sizeBytes()), asked.bitsPerSecond());
        report(server, new TransferEvent.Begun(fetchId, pulls.get(key).attempt(), described));
    }

    public void finish(ServerId server, long fetchId) {
        report(
                server,
                new TransferEvent.Done(
                        fetchId, pulls.remove(new FetchKey(server, fetchId)).attempt()));
    }

    public void fail(ServerId server, long fetchId, boolean progressed) {
        int attempt = pulls.remove(new FetchKey(server, fetchId)).attempt();
        report(server, new TransferEvent.Failed(fetchId, attempt, progressed));
    }

    public void report(ServerId server, TransferEvent event) {
        cluster.handle(server, new ServerEvent.FromTransfer(event));
    }
}
