package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.DirectoryMessage.Fetch;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;

/** Brings in the videos that the store has chosen to keep: from a peer if one obliges, else from the origin. */
final class Downloads {
    /** The peer has not answered a fetch in time. */
    record FetchTimeout(long requestId) implements Timer {}

    private record Awaited(long video, long ownBytes) {}

    private final Context context;
    private final long timeoutMicros;
    private final Long2ObjectMap<Awaited> byRequest = new Long2ObjectLinkedOpenHashMap<>();

    Downloads(Context context, long timeoutMicros) {
        this.context = context;
        this.timeoutMicros = timeoutMicros;
    }

    void fromOrigin(long requestId) {
        context.reply(new Reply.Answer(requestId, DirectoryOutcome.DOWNLOAD_HOME, 0));
    }

    /** Asks a peer for what is left after the bytes that our own store has served. */
    void fromPeer(Request request, ServerId holder, long ownBytes) {
        byRequest.put(request.id(), new Awaited(request.video().id(), ownBytes));
        context.send(holder, new Fetch(request.id(), request.video(), request.wantedBytes()));
        context.setTimeout(new FetchTimeout(request.id()), timeoutMicros);
    }

    /** Ends a fetch. Whichever of the reply and the time-out comes second finds nothing to do. */
    void finish(long requestId, long servedBytes) {
        Awaited awaited = byRequest.remove(requestId);
        if (awaited == null) {
            return;
        }
        context.cancel(new FetchTimeout(requestId));
        if (awaited.ownBytes() > 0) {
            share(requestId, awaited.ownBytes(), servedBytes);
        } else if (servedBytes > 0) {
            context.reply(new Reply.Answer(requestId, DirectoryOutcome.DOWNLOAD_PEER, servedBytes));
        } else {
            fromOrigin(requestId);
        }
    }

    private void share(long requestId, long ownBytes, long peerBytes) {
        if (peerBytes > ownBytes) {
            context.count(DirectoryDeployment.OWN_PART_BYTES, ownBytes);
            context.reply(new Reply.Answer(requestId, DirectoryOutcome.SHARED_HIT, peerBytes));
        } else {
            context.reply(new Reply.Answer(requestId, DirectoryOutcome.DIRECT_HIT, ownBytes));
        }
    }

    boolean isAwaiting(long video) {
        return byRequest.values().stream().anyMatch(awaited -> awaited.video() == video);
    }
}
