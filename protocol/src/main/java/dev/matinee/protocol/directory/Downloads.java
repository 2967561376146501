package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.DirectoryMessage.Fetch;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongMap;

/** Brings in the videos that the store has chosen to keep: from a peer if one obliges, else from the origin. */
final class Downloads {
    /** The peer has not answered a fetch in time. */
    record FetchTimeout(long requestId) implements Timer {}

    private final Context context;
    private final long timeoutMicros;
    private final Long2LongMap videoByRequest = new Long2LongLinkedOpenHashMap();

    Downloads(Context context, long timeoutMicros) {
        this.context = context;
        this.timeoutMicros = timeoutMicros;
    }

    void fromOrigin(long requestId) {
        context.reply(new Reply.Answer(requestId, DirectoryOutcome.DOWNLOAD_HOME, 0));
    }

    void fromPeer(Request request, ServerId holder) {
        videoByRequest.put(request.id(), request.video().id());
        context.send(holder, new Fetch(request.id(), request.video(), request.wantedBytes()));
        context.setTimeout(new FetchTimeout(request.id()), timeoutMicros);
    }

    /** Ends a fetch. Whichever of the reply and the time-out comes second finds nothing to do. */
    void finish(long requestId, long servedBytes) {
        if (!videoByRequest.containsKey(requestId)) {
            return;
        }
        videoByRequest.remove(requestId);
        context.cancel(new FetchTimeout(requestId));
        if (servedBytes > 0) {
            context.reply(new Reply.Answer(requestId, DirectoryOutcome.DOWNLOAD_PEER, servedBytes));
        } else {
            fromOrigin(requestId);
        }
    }

    boolean isAwaiting(long video) {
        return videoByRequest.containsValue(video);
    }
}
