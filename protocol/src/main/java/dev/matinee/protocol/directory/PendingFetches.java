package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.FetchMessage.Fetch;
import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.List;

/**
 * The requests for which a proxy is fetching bytes: either a video that its store has just admitted, or the rest of a
 * video of which the store has served a part. The bytes come from a peer if the lookup finds one and that peer replies
 * in time, and otherwise from the origin. The client is answered as soon as the source is known.
 */
final class PendingFetches {
    /** The peer has not answered a fetch in time. */
    record FetchTimeout(long requestId) implements Timer {}

    /** A fetch whose peer had not replied when the proxy moved. The reply goes to the successor. */
    record SavedFetch(long requestId, long video, long ownBytes) implements SavedItem {}

    private record PendingFetch(long video, long ownBytes) {}

    private final Context context;
    private final long timeoutMicros;
    private final Long2ObjectMap<PendingFetch> byRequest = new Long2ObjectLinkedOpenHashMap<>();

    PendingFetches(Context context, long timeoutMicros) {
        this.context = context;
        this.timeoutMicros = timeoutMicros;
    }

    /** Starts to fetch what the request needs beyond {@code ownBytes}, which the proxy's own store has served. */
    void begin(Request request, long ownBytes, PeerLookup lookup) {
        byRequest.put(request.id(), new PendingFetch(request.video().id(), ownBytes));
        lookup.find(
                request,
                ownBytes,
                holder -> holder.ifPresentOrElse(peer -> fetch(request, peer), () -> complete(request.id(), 0)));
    }

    private void fetch(Request request, ServerId holder) {
        context.send(holder, new Fetch(request.id(), request.video(), request.wantedBytes()));
        context.setTimeout(new FetchTimeout(request.id()), timeoutMicros);
    }

    /**
     * Completes a fetch, after the peer's reply or after the time-out. Whichever comes second has no effect.
     *
     * @param peerBytes how many bytes the peer served, or zero if it declined or did not reply
     */
    void onFetched(long requestId, long peerBytes) {
        context.cancel(new FetchTimeout(requestId));
        complete(requestId, peerBytes);
    }

    private void complete(long requestId, long peerBytes) {
        PendingFetch pending = byRequest.remove(requestId);
        if (pending == null) {
            return;
        }
        boolean peerHelped = peerBytes > pending.ownBytes();
        DirectoryOutcome outcome;
        if (pending.ownBytes() == 0) {
            outcome = peerHelped ? DirectoryOutcome.DOWNLOAD_PEER : DirectoryOutcome.DOWNLOAD_HOME;
        } else {
            outcome = peerHelped ? DirectoryOutcome.SHARED_HIT : DirectoryOutcome.DIRECT_HIT;
        }
        if (outcome == DirectoryOutcome.SHARED_HIT) {
            context.count(DirectoryDeployment.OWN_PART_BYTES, pending.ownBytes());
        }
        context.reply(new Reply.Answer(requestId, outcome, Math.max(peerBytes, pending.ownBytes())));
    }

    /** Returns the open fetches. No lookup may be pending, so that each of them is waiting for a peer. */
    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        byRequest.forEach((requestId, fetch) -> items.add(new SavedFetch(requestId, fetch.video(), fetch.ownBytes())));
        return items;
    }

    void restore(SavedFetch saved) {
        byRequest.put(saved.requestId(), new PendingFetch(saved.video(), saved.ownBytes()));
        context.setTimeout(new FetchTimeout(saved.requestId()), timeoutMicros);
    }

    boolean isFetching(long video) {
        return !byRequest.isEmpty() && byRequest.values().stream().anyMatch(pending -> pending.video() == video);
    }
}
