package dev.matinee.core.policy.diskarray;

import dev.matinee.core.admission.AdmissionControl;
import dev.matinee.core.admission.BlockSizeHistogram;
import dev.matinee.core.admission.StreamDemand;
import dev.matinee.core.admission.StreamMix;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * The network link between the proxy and its clients. Its loss counts towards the admission test of every stream from
 * disk. Streams from the origin cross the link too, and add to its load without passing any test.
 */
final class AccessLink {
    private record ActiveStream(StreamDemand demand, long endMicros) {}

    /**
     * A saved {@link ActiveStream}.
     *
     * @param histogram the position of its histogram in the frame profiles, which every JVM builds from the settings
     */
    record SavedStream(int histogram, double meanBits, long endMicros) implements StoreEntry {}

    private final StripeLayout layout;

    /** Empty if the link is unlimited. */
    private final OptionalLong bitsPerSecond;

    private final StreamMix streams = new StreamMix();
    private final Queue<ActiveStream> byEndTime =
            new PriorityQueue<>(Comparator.comparingLong(ActiveStream::endMicros));

    AccessLink(StripeLayout layout, OptionalLong bitsPerSecond) {
        this.layout = layout;
        this.bitsPerSecond = bitsPerSecond;
    }

    /** Returns the share of bits that the link would lose if it also carried this viewer's stream. */
    double lossWith(Access access) {
        if (bitsPerSecond.isEmpty()) {
            return 0;
        }
        while (!byEndTime.isEmpty() && byEndTime.element().endMicros() <= access.atMicros()) {
            streams.remove(byEndTime.remove().demand());
        }
        StreamDemand demand = layout.profiles().demandOf(access.video(), 1);
        streams.add(demand);
        AdmissionControl admission = layout.admission();
        double loss = admission.lossOn(streams, admission.disk().bitsPerRoundAt((double) bitsPerSecond.getAsLong()));
        streams.remove(demand);
        return loss;
    }

    /** Adds the viewer's stream to the link's load until the stream ends. */
    void addStream(Access access) {
        if (bitsPerSecond.isPresent()) {
            StreamDemand demand = layout.profiles().demandOf(access.video(), 1);
            streams.add(demand);
            byEndTime.add(new ActiveStream(demand, access.endMicros()));
        }
    }

    void saveTo(List<StoreEntry> entries) {
        List<BlockSizeHistogram> histograms = layout.profiles().histograms();
        byEndTime.stream()
                .sorted(Comparator.comparingLong(ActiveStream::endMicros))
                .map(stream -> new SavedStream(
                        histograms.indexOf(stream.demand().histogram()),
                        stream.demand().meanBits(),
                        stream.endMicros()))
                .forEachOrdered(entries::add);
    }

    void restore(List<StoreEntry> entries) {
        for (SavedStream saved : StoreEntry.select(entries, SavedStream.class)) {
            StreamDemand demand =
                    new StreamDemand(layout.profiles().histograms().get(saved.histogram()), saved.meanBits());
            streams.add(demand);
            byEndTime.add(new ActiveStream(demand, saved.endMicros()));
        }
    }
}
