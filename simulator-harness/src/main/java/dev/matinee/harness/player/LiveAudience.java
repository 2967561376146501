package dev.matinee.harness.player;

import dev.matinee.core.catalog.Distribution;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.media.Presentation;
import dev.matinee.harness.media.SegmentCatalog;
import dev.matinee.protocol.server.Network;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The live channels of a run and their viewers, from the keys under {@code workload.live}. Every viewer tunes in
 * during the run's first segment, and watches all that appears until the end of the measured period.
 *
 * @param viewers how many viewers each channel has
 * @param delay how many segments behind the newest a viewer starts
 * @param spreadMicros the longest that a player takes to learn of a new segment
 * @param bitRate the setting from which each channel's own bit rate is drawn
 */
public record LiveAudience(
        int channels, int viewers, int delay, long spreadMicros, Setting bitRate, RandomStreams streams) {
    /**
     * One viewer of a channel.
     *
     * @param number from 0, over all channels
     * @param bitsPerSecond the channel's own bit rate
     * @param noticeMicros how long this viewer's player takes to learn of each new segment
     */
    public record Member(int number, long startMicros, Presentation channel, long bitsPerSecond, long noticeMicros) {}

    /** RFC 8216, section 6.3.3, has a player start at least three segments from the end of a live playlist. */
    private static final int USUAL_DELAY = 3;

    private static final int MAX_VIEWERS = 1_000_000;

    /** Reads the keys, given how many whole segments a player's buffer holds. */
    static LiveAudience read(Settings settings, RandomStreams streams, long segmentsInBuffer) {
        Setting delay = settings.get("workload.live.delay");
        Setting channels = settings.get("workload.live.channels");
        Setting viewers = settings.get("workload.live.viewers");
        LiveAudience audience = new LiveAudience(
                channels.asInt(0, MAX_VIEWERS),
                viewers.asInt(0, MAX_VIEWERS),
                delay.is("auto") ? autoDelay(segmentsInBuffer) : delay.asInt(1, 1000),
                Network.readDelayMicros(settings.get("workload.live.spread")),
                settings.get("catalog.bit-rate"),
                streams);
        if ((long) audience.channels * audience.viewers > MAX_VIEWERS) {
            throw viewers.invalid("is for each channel, and all channels together can have at most a million");
        }
        return audience;
    }

    /** A player asks for a segment as soon as it appears only if its buffer holds one more than its delay. */
    private static int autoDelay(long segmentsInBuffer) {
        return (int) Math.max(1, Math.min(USUAL_DELAY, segmentsInBuffer - 1));
    }

    boolean isEmpty() {
        return channels == 0 || viewers == 0;
    }

    /** Returns every viewer of a run whose measured period ends at this time, channel by channel. */
    List<Member> members(SegmentCatalog catalog, long endMicros) {
        Distribution bitRates = Distribution.read(bitRate, Unit.BITS_PER_SECOND);
        UniformRandomProvider random = streams.stream("workload/live");
        List<Member> members = new ArrayList<>();
        for (int number = 0; number < channels; number++) {
            long bitsPerSecond = bitRates.draw(random);
            Presentation channel = catalog.channel(number, bitsPerSecond, delay, endMicros);
            for (int viewer = 0; viewer < viewers; viewer++) {
                long startMicros = random.nextLong(Math.min(endMicros, catalog.segmentMicros()));
                members.add(new Member(
                        members.size(), startMicros, channel, bitsPerSecond, random.nextLong(spreadMicros + 1)));
            }
        }
        return members;
    }
}
