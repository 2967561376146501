package dev.matinee.harness.media;

import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.text.TextFile;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.nio.file.Path;
import java.util.Optional;

/** Cuts the videos and live channels of a run into segments, as the keys under {@code catalog} say. */
public final class SegmentCatalog {
    public static final String FILM_KEY = "catalog.film";
    public static final String SEGMENT_KEY = "catalog.segment";
    public static final String LADDER_KEY = "catalog.ladder";

    private final Setting source;
    private final Optional<FilmTable> film;
    private final long segmentMicros;

    /** Empty if each video has only its own bit rate. */
    private final LongList ladder;

    private SegmentCatalog(Setting source, Optional<FilmTable> film, long segmentMicros, LongList ladder) {
        this.source = source;
        this.film = film;
        this.segmentMicros = segmentMicros;
        this.ladder = ladder;
    }

    /** Reads the keys, and the film if they name one. Returns empty if videos are not cut into segments. */
    public static Optional<SegmentCatalog> read(Settings settings) {
        Setting film = settings.get(FILM_KEY);
        Setting segment = settings.get(SEGMENT_KEY);
        LongList ladder = readLadder(settings.get(LADDER_KEY));
        if (!film.is("none")) {
            if (!segment.is("none") || !ladder.isEmpty()) {
                throw film.invalid("a film has its own segments and bit rates, so set " + SEGMENT_KEY + " = none and "
                        + LADDER_KEY + " = []");
            }
            FilmTable table = readFilm(TextFile.pathOf(film));
            return Optional.of(new SegmentCatalog(film, Optional.of(table), table.segmentMicros(), table.ladder()));
        }
        if (segment.is("none")) {
            return Optional.empty();
        }
        if (segment.as(Unit.MICROS) < 10 * Micros.MILLISECOND || segment.as(Unit.MICROS) > Micros.HOUR) {
            throw segment.expected("none, or a time from 10ms to 1h");
        }
        return Optional.of(new SegmentCatalog(segment, Optional.empty(), segment.as(Unit.MICROS), ladder));
    }

    private static LongList readLadder(Setting setting) {
        LongList ladder = LongArrayList.toList(setting.asList().stream()
                .mapToLong(rate -> rate.asPositive(Unit.BITS_PER_SECOND))
                .sorted());
        if (ladder.size() > Presentation.MAX_LEVELS
                || ladder.longStream().distinct().count() < ladder.size()) {
            throw setting.expected("at most " + Presentation.MAX_LEVELS + " bit rates that all differ");
        }
        return ladder;
    }

    private static FilmTable readFilm(Path file) {
        String text = TextFile.read(file, "a film");
        if (!text.stripLeading().startsWith("#EXTM3U") && !text.stripLeading().startsWith("{")) {
            throw new BadInputException(file + ": is neither a JSON object of segment sizes nor an HLS playlist");
        }
        FilmTable film = text.stripLeading().startsWith("{")
                ? FilmJsonReader.read(JsonValue.parse(file, text))
                : HlsPlaylistReader.read(file, text);
        if (film.ladder().size() > Presentation.MAX_LEVELS) {
            throw new BadInputException(file + ": has more than " + Presentation.MAX_LEVELS + " bit rates");
        }
        return film;
    }

    /** Returns the length of the longest segment. */
    public long segmentMicros() {
        return segmentMicros;
    }

    /** Returns a video for a viewer who wants this many of its bytes, and so that share of its playing time. */
    public Presentation presentationOf(Video video, long wantedBytes) {
        if (video.sizeBytes() == 1 && film.isEmpty()) {
            throw source.invalid("a video of one byte has no playing time to cut. If the trace has no sizes, "
                    + "give --size or workload.size.");
        }
        SegmentTable table = tableFor(video.bitsPerSecond());
        // A size in whole bytes can make a video a few microseconds too long, which must not become a segment.
        long wholeMillis = Math.max(1, Math.round((double) video.lengthMicros() / Micros.MILLISECOND));
        long lengthMicros = film.map(FilmTable::lengthMicros).orElse(wholeMillis * Micros.MILLISECOND);
        long wantedMicros = (long) Math.ceil((double) wantedBytes / (double) video.sizeBytes() * (double) lengthMicros);
        int segments = table.segmentAt(Math.max(0, Math.min(lengthMicros, wantedMicros) - 1)) + 1;
        return new Presentation(2 * video.id(), table, lengthMicros, requireCountable(segments), 0);
    }

    /**
     * Returns a live channel with the segments that appear up to the given time. Channels have the odd titles.
     *
     * @param channel the channel's number, from 0
     * @param bitsPerSecond the channel's only bit rate if there is no ladder
     * @param delay how many segments behind the newest a viewer starts
     */
    public Presentation channel(int channel, long bitsPerSecond, int delay, long endMicros) {
        SegmentTable table = tableFor(bitsPerSecond);
        int segments = requireCountable(table.segmentAt(endMicros + table.startMicros(delay)));
        return new Presentation(2L * channel + 1, table, table.startMicros(segments), segments, delay);
    }

    private SegmentTable tableFor(long ownBitsPerSecond) {
        return film.isPresent()
                ? film.get()
                : new ConstantRateTable(ladder.isEmpty() ? LongList.of(ownBitsPerSecond) : ladder, segmentMicros);
    }

    private int requireCountable(int segments) {
        if (segments > Presentation.MAX_SEGMENTS) {
            throw source.invalid("would cut a video or a channel into more than 4 million segments");
        }
        return segments;
    }
}
