package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Spread;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.Trace;
import dev.matinee.harness.trace.TraceOptions;
import dev.matinee.harness.trace.Traces;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/** The requests of a user's trace. Without a client column, each goes to a server at random. */
public final class TraceWorkload implements Workload {
    private final Trace trace;
    private final long[] bitRateByVideo;
    private final RandomStreams streams;

    private TraceWorkload(Trace trace, long[] bitRateByVideo, RandomStreams streams) {
        this.trace = trace;
        this.bitRateByVideo = bitRateByVideo;
        this.streams = streams;
    }

    public static TraceWorkload read(Settings settings, RandomStreams streams, Traces traces) {
        for (String key : List.of("workload.pattern-skew", "workload.shift.every", "workload.flash-crowds")) {
            Setting drift = settings.get(key);
            boolean off = drift.isList()
                    ? drift.asList().isEmpty()
                    : drift.is("never") || drift.asText().equals("0");
            if (!off) {
                throw drift.invalid("is for a made-up workload. A trace is replayed as it is.");
            }
        }
        Spread bitRates = Spread.read(settings.get("catalog.bit-rate"), Unit.BITS_PER_SECOND);
        UniformRandomProvider random = streams.stream("catalog/bit-rate");
        Trace trace = traces.read(TraceOptions.read(settings));
        long[] bitRateByVideo = new long[trace.videos()];
        Arrays.setAll(bitRateByVideo, video -> bitRates.draw(random));
        return new TraceWorkload(trace, bitRateByVideo, streams);
    }

    @Override
    public Iterator<Arrival> arrivals() {
        UniformRandomProvider clients = streams.stream("workload/client");
        return IntStream.range(0, trace.requests())
                .mapToObj(row -> new Arrival(
                        trace.micros(row),
                        trace.hasClients() ? trace.client(row) : clients.nextInt(Integer.MAX_VALUE),
                        new Video(trace.video(row) + 1L, trace.bytes(row), bitRateByVideo[trace.video(row)])))
                .iterator();
    }

    @Override
    public OptionalLong endMicros() {
        return OptionalLong.of(trace.micros(trace.requests() - 1) + 1);
    }
}
