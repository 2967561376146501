package dev.matinee.harness.media;

import dev.matinee.core.settings.Micros;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.List;

/**
 * Reads a film in the JSON format of the Sabre simulator: {@code segment_duration_ms}, {@code bitrates_kbps}, and in
 * {@code segment_sizes_bits} one list for each segment, with a size for each bit rate.
 */
final class FilmJsonReader {
    private static final long MAX_BITS = 1_000_000_000_000L;

    private FilmJsonReader() {}

    static FilmTable read(JsonValue film) {
        long segmentMicros =
                film.field("segment_duration_ms").scaled(Micros.MILLISECOND, Micros.MILLISECOND, Micros.HOUR);
        List<FilmTable.Rendition> renditions = film.field("bitrates_kbps").items().stream()
                .map(rate -> new FilmTable.Rendition(rate.scaled(1000, 1, MAX_BITS), new LongArrayList()))
                .toList();
        LongList lengthsMicros = new LongArrayList();
        for (JsonValue segment : film.field("segment_sizes_bits").items()) {
            List<JsonValue> sizes = segment.items();
            if (sizes.size() != renditions.size()) {
                throw segment.invalid(
                        "has " + sizes.size() + " sizes, but there are " + renditions.size() + " bit rates");
            }
            for (int level = 0; level < sizes.size(); level++) {
                long bits = sizes.get(level).scaled(1, 1, MAX_BITS);
                renditions.get(level).sizesBytes().add((bits + Byte.SIZE - 1) / Byte.SIZE);
            }
            lengthsMicros.add(segmentMicros);
        }
        return new FilmTable(lengthsMicros, renditions);
    }
}
