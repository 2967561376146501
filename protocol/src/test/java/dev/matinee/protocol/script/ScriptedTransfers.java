package dev.matinee.protocol.script;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;

/** The pulls that the servers of a {@link ScriptedCluster} have ordered. A test decides how each of them goes. */
public final class ScriptedTransfers {
    private record FetchKey(ServerId server, long fetchId) {}

    private final ScriptedCluster cluster;
    private final Map<FetchKey, Video> videos = new HashMap<>();
    private final Map<FetchKey, TransferOrder.Pull> pulls = new LinkedHashMap<>();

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
        }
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
