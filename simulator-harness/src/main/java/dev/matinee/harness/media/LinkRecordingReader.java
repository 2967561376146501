package dev.matinee.harness.media;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.trace.text.TextFile;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads a recorded access link in the JSON format of the Sabre simulator: a list of periods, each with {@code
 * duration_ms}, {@code bandwidth_kbps} and {@code latency_ms}.
 */
public final class LinkRecordingReader {
    private static final long MAX_BITS_PER_SECOND = 1_000_000_000_000L;

    private LinkRecordingReader() {}

    public static LinkProfile read(Path file) {
        JsonValue recording = JsonValue.parse(file, TextFile.read(file, "a recorded link"));
        List<LinkProfile.Period> periods = recording.items().stream()
                .map(LinkRecordingReader::readPeriod)
                .filter(period -> period.durationMicros() > 0)
                .toList();
        if (periods.stream().allMatch(period -> period.bitsPerSecond() == 0)) {
            throw recording.invalid(
                    "has no period with both a duration and some bandwidth, so no segment could arrive");
        }
        return new LinkProfile(periods);
    }

    private static LinkProfile.Period readPeriod(JsonValue period) {
        return new LinkProfile.Period(
                period.field("duration_ms").scaled(Micros.MILLISECOND, 0, 365 * Micros.DAY),
                period.field("bandwidth_kbps").scaled(1000, 0, MAX_BITS_PER_SECOND),
                period.field("latency_ms").scaled(Micros.MILLISECOND, 0, Micros.MINUTE));
    }
}
