package dev.matinee.protocol.transfer;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The purges that a proxy knows, which it keeps together with its cache.
 *
 * @param known the latest purge of each issuer
 * @param recent the latest purges with their patterns, oldest first, for the peers that have missed them
 */
public record PurgeHistory(List<Purge.Id> known, List<Purge> recent) {
    public static final PurgeHistory EMPTY = new PurgeHistory(List.of(), List.of());

    /** Returns a number that stands for the known purges, in whatever order they came. It is zero if there are none. */
    public long mark() {
        long mark = 0;
        for (Purge.Id id : known) {
            long issuerHash = HashCommon.murmurHash3(
                    HashCommon.murmurHash3(id.incarnation()) + id.proxy().index());
            mark += HashCommon.murmurHash3(issuerHash + id.number());
        }
        return mark;
    }

    /**
     * Returns whether the purge is the next of its issuer. A purge of everything may skip some, since it covers them.
     */
    public boolean isNext(Purge purge) {
        long latest = purge.id().latestNumberIn(known);
        return purge.id().number() == latest + 1
                || (purge.id().number() > latest && purge.pattern().equals(PurgePattern.EVERYTHING));
    }

    /** Returns the history with the next purge of an issuer, and with no more than this many patterns. */
    public PurgeHistory with(Purge purge, int maxRecent) {
        return new PurgeHistory(
                Stream.concat(known.stream().filter(id -> !id.hasSameIssuerAs(purge.id())), Stream.of(purge.id()))
                        .toList(),
                Stream.concat(recent.stream().skip(Math.max(0, recent.size() + 1 - maxRecent)), Stream.of(purge))
                        .toList());
    }

    /**
     * Returns the purges that a proxy which knows these has missed, in an order in which it can take them. If some of
     * an issuer's patterns are no longer recorded, one purge of everything stands in for that issuer's purges.
     */
    public List<Purge> missedBy(List<Purge.Id> other) {
        List<Purge> missed = new ArrayList<>();
        for (Purge.Id latest : known) {
            long taken = latest.latestNumberIn(other);
            List<Purge> later = recent.stream()
                    .filter(purge ->
                            purge.id().hasSameIssuerAs(latest) && purge.id().number() > taken)
                    .toList();
            if (later.size() >= latest.number() - taken) {
                missed.addAll(later);
            } else {
                missed.add(new Purge(latest, PurgePattern.EVERYTHING));
            }
        }
        return missed;
    }
}
