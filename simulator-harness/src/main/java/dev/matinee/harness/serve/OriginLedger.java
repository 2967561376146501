package dev.matinee.harness.serve;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/**
 * Works out which of the clients' requests and bytes came from the origin. A client cannot tell by itself, since its
 * proxy may change the source in mid-body, or pass on what another proxy has just fetched. So the origin records what
 * it sends of each video, and the downloads of that video claim each response and each byte at most once.
 */
final class OriginLedger {
    /** What the origin has sent of one video, and no download has claimed. */
    private static final class Account {
        private int downloads;
        private int responses;
        private long bytes;

        /** How many requests for the video the origin is working on. */
        private int openRequests;
    }

    private final Long2ObjectMap<Account> accounts = new Long2ObjectOpenHashMap<>();
    private long sentBytes;

    void onDownloadBegun(long video) {
        accountOf(video).downloads++;
    }

    void onDownloadEnded(long video) {
        accountOf(video).downloads--;
        dropUnused(video);
    }

    void onOriginRequest(long video) {
        accountOf(video).openRequests++;
        accountOf(video).responses++;
    }

    void onOriginBytes(long video, long bytes) {
        sentBytes += bytes;
        accountOf(video).bytes += bytes;
    }

    void onOriginResponseEnded(long video) {
        accountOf(video).openRequests--;
        dropUnused(video);
    }

    private Account accountOf(long video) {
        return accounts.computeIfAbsent(video, unused -> new Account());
    }

    /** What is unclaimed by now has reached no client, and must not be charged to a later one. */
    private void dropUnused(long video) {
        if (accountOf(video).downloads == 0 && accountOf(video).openRequests == 0) {
            accounts.remove(video);
        }
    }

    /** Claims one of the origin's responses for an open download, and returns whether there was one. */
    boolean claimResponse(long video) {
        boolean found = accountOf(video).responses > 0;
        accountOf(video).responses -= found ? 1 : 0;
        return found;
    }

    /** Claims at most this many of the origin's bytes for an open download, and returns how many there were. */
    long claimBytes(long video, long mostBytes) {
        long bytes = Math.min(mostBytes, accountOf(video).bytes);
        accountOf(video).bytes -= bytes;
        return bytes;
    }

    /** Returns whether the origin is still sending the video of an open download. */
    boolean isBeingSent(long video) {
        return accountOf(video).openRequests > 0;
    }

    /** Returns how many bytes of all videos the origin has sent since the last call. */
    long takeSentBytes() {
        long bytes = sentBytes;
        sentBytes = 0;
        return bytes;
    }
}
