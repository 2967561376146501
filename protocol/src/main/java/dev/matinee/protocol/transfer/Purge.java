package dev.matinee.protocol.transfer;

import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** One purge, as every proxy records it. */
public record Purge(Id id, PurgePattern pattern) {
    /**
     * Identifies a purge. Each start of a proxy is an <em>issuer</em>, which numbers the purges that it takes from 1.
     * In a list of what a proxy knows, an id stands for that purge and all the earlier ones of its issuer.
     */
    public record Id(ServerId proxy, long incarnation, long number) {
        public boolean hasSameIssuerAs(Id other) {
            return proxy.equals(other.proxy) && incarnation == other.incarnation;
        }

        public Id withNumber(long otherNumber) {
            return new Id(proxy, incarnation, otherNumber);
        }

        /** Returns the number of this issuer's latest purge in a list of what a proxy knows, or zero if it has none. */
        public long latestNumberIn(List<Id> known) {
            return known.stream()
                    .filter(this::hasSameIssuerAs)
                    .mapToLong(Id::number)
                    .max()
                    .orElse(0);
        }

        public boolean isAmong(List<Id> known) {
            return number <= latestNumberIn(known);
        }
    }
}
