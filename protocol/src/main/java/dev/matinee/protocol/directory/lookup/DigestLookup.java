package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.DigestSource;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Timer;
import java.util.List;

/**
 * The lookup by cache digests, as in Squid and in Fan, Cao, Almeida and Broder, "Summary Cache: A Scalable Wide-Area
 * Web Cache Sharing Protocol". At the end of each period in which its store has changed, a proxy sends every peer a
 * Bloom filter of all that it holds. Unlike in Summary Cache, the whole filter is sent, and never a difference.
 *
 * <p>A miss is resolved from the peers' latest filters. A filter has false positives and is up to a period old, so this
 * lookup causes both false hits and false misses.
 */
final class DigestLookup extends BroadcastLookup {
    /** A period in which the store changed has ended, so the new digest must be sent. */
    record DigestDue() implements Timer {}

    private final Context context;
    private final long periodMicros;
    private final DigestSource digests;
    private boolean digestScheduled;

    DigestLookup(PeerSelector.Factory selectors, PeerDirectory directory, DigestSource digests, long periodMicros) {
        super(selectors, directory);
        this.context = selectors.context();
        this.periodMicros = periodMicros;
        this.digests = digests;
    }

    @Override
    public void publish(List<Holding> changes) {
        digests.invalidate();
        if (!digestScheduled) {
            digestScheduled = true;
            context.setAlarm(new DigestDue(), (context.nowMicros() / periodMicros + 1) * periodMicros);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof DigestDue) {
            digestScheduled = false;
            directory().orElseThrow().publishSnapshot();
        } else {
            super.onTimer(timer);
        }
    }
}
