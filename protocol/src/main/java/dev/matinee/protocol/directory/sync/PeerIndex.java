package dev.matinee.protocol.directory.sync;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.SyncMessage.DigestPage;
import dev.matinee.protocol.directory.sync.SyncMessage.HoldingsUpdate;
import dev.matinee.protocol.directory.sync.SyncMessage.SequencedUpdate;
import dev.matinee.protocol.runtime.StateLines;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** What one peer has said that it holds: either the exact bytes of each video, or the pages of a digest. */
final class PeerIndex {
    private final Long2LongMap bytesByVideo = new Long2LongOpenHashMap(0);
    private final List<DigestPage> digestPages = new ArrayList<>(0);

    void clear() {
        bytesByVideo.clear();
        digestPages.clear();
    }

    void apply(SequencedUpdate update) {
        if (update instanceof DigestPage page) {
            digestPages.add(page);
        } else if (update instanceof HoldingsUpdate holdingsUpdate) {
            holdingsUpdate.holdings().forEach(this::apply);
        }
    }

    private void apply(Holding holding) {
        if (holding.bytes() == 0) {
            bytesByVideo.remove(holding.video());
        } else {
            bytesByVideo.put(holding.video(), holding.bytes());
        }
    }

    /**
     * Returns how many bytes of the video the peer holds. A digest has no sizes, so a video that it may contain is
     * reported as {@code Long.MAX_VALUE}, which makes the peer worth asking.
     */
    long bytesOf(long video) {
        if (digestPages.isEmpty()) {
            return bytesByVideo.get(video);
        }
        int page = BloomFilter.pageOf(video, digestPages.get(0).pages());
        // A page that has not arrived yet counts as empty.
        return page < digestPages.size() && digestPages.get(page).filter().mightContain(video) ? Long.MAX_VALUE : 0;
    }

    /** Returns whether an exact index equals these holdings, or a digest contains all of them. */
    boolean agreesWith(List<Holding> holdings) {
        return digestPages.isEmpty()
                ? bytesByVideo.equals(holdings.stream().collect(Collectors.toMap(Holding::video, Holding::bytes)))
                : holdings.stream().allMatch(holding -> bytesOf(holding.video()) > 0);
    }

    void describe(String peer, StateLines lines) {
        lines.addHoldings("believes " + peer + " holds", Holding.listOf(bytesByVideo));
        lines.add("has a digest of " + peer + " with pages", digestPages, page -> page.page() + " of " + page.pages());
    }
}
