package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Distribution;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.Trace;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.format.TraceOptions;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntToLongFunction;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A workload that replays a user's trace.
 *
 * <p>A trace has no bit rates, so each video's rate is drawn from {@code catalog.bit-rate}. A request that names no
 * client is given a random one, and so goes to a random ingress server.
 */
public final class TraceWorkload implements Workload {
    private final Trace trace;
    private final Setting bitRate;
    private final RandomStreams streams;

    private TraceWorkload(Trace trace, Setting bitRate, RandomStreams streams) {
        this.trace = trace;
        this.bitRate = bitRate;
        this.streams = streams;
    }

    public static TraceWorkload read(Settings settings, RandomStreams streams, TraceCache traces) {
        for (String key : List.of("workload.pattern-skew", "workload.shift.every", "workload.flash-crowds")) {
            Setting drift = settings.get(key);
            boolean off = drift.isList()
                    ? drift.asList().isEmpty()
                    : drift.is("never")
                            || Unit.decimal(drift.asText())
                                    .filter(share -> share.signum() == 0)
                                    .isPresent();
            if (!off) {
                throw drift.invalid("is for a made-up workload. A trace is replayed as it is.");
            }
        }
        Setting bitRate = settings.get("catalog.bit-rate");
        // Only validates the setting. bitRates() reads it again.
        Distribution.read(bitRate, Unit.BITS_PER_SECOND);
        return new TraceWorkload(traces.of(TraceOptions.read(settings)), bitRate, streams);
    }

    public Trace trace() {
        return trace;
    }

    /**
     * Returns a function from a video's number in the trace to its rate in bits a second. Each call restarts the random
     * stream, so all the functions give the same rates.
     */
    public IntToLongFunction bitRates() {
        Distribution distribution = Distribution.read(bitRate, Unit.BITS_PER_SECOND);
        UniformRandomProvider random = streams.stream("catalog/bit-rate");
        if (!bitRate.isList() && !bitRate.isObject()) {
            long fixedRate = distribution.draw(random);
            return video -> fixedRate;
        }
        LongList drawn = new LongArrayList();
        return video -> {
            while (drawn.size() <= video) {
                drawn.add(distribution.draw(random));
            }
            return drawn.getLong(video);
        };
    }

    @Override
    public Iterator<Arrival> arrivals() {
        return new Arrivals();
    }

    @Override
    public OptionalLong endMicros() {
        return OptionalLong.of(trace.lastMicros() + 1);
    }

    private final class Arrivals implements Iterator<Arrival> {
        private final UniformRandomProvider clients = streams.stream("workload/client");
        private final IntToLongFunction bitRates = bitRates();
        private final Iterator<RequestBlock> blocks = trace.blocks().iterator();
        private RequestBlock block = blocks.next();
        private int row;

        @Override
        public boolean hasNext() {
            return row < block.size() || blocks.hasNext();
        }

        @Override
        public Arrival next() {
            if (row == block.size()) {
                block = blocks.next();
                row = 0;
            }
            int client = block.client(row) == RequestBlock.NO_CLIENT
                    ? clients.nextInt(Integer.MAX_VALUE)
                    : block.client(row);
            Video video = new Video(block.video(row) + 1L, block.bytes(row), bitRates.applyAsLong(block.video(row)));
            Arrival arrival = new Arrival(block.micros(row), client, video, block.wantedBytes(row));
            row++;
            return arrival;
        }
    }
}
