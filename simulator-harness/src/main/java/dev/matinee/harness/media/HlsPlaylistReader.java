package dev.matinee.harness.media;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.trace.text.TextFile;
import io.lindstrom.m3u8.model.MediaSegment;
import io.lindstrom.m3u8.model.Playlist;
import io.lindstrom.m3u8.model.Variant;
import io.lindstrom.m3u8.parser.AbstractPlaylistParser;
import io.lindstrom.m3u8.parser.MasterPlaylistParser;
import io.lindstrom.m3u8.parser.MediaPlaylistParser;
import io.lindstrom.m3u8.parser.ParsingMode;
import io.lindstrom.m3u8.parser.PlaylistParserException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Reads a film from an HLS playlist on disk (RFC 8216). A master playlist gives one bit rate for each variant stream,
 * and a media playlist a single one. A segment's size is that of its byte range, or else of its file.
 *
 * <p>Separate audio and subtitle renditions and initialisation sections are left out, since a player here fetches one
 * object for each segment.
 */
final class HlsPlaylistReader {
    /** The segments of one media playlist. */
    private record SegmentList(Path file, LongList lengthsMicros, LongList sizesBytes) {
        long meanBitsPerSecond() {
            double bits = (double) sizesBytes.longStream().sum() * Byte.SIZE;
            return Math.max(
                    1,
                    Math.round(bits
                            * Micros.SECOND
                            / (double) lengthsMicros.longStream().sum()));
        }
    }

    private HlsPlaylistReader() {}

    static FilmTable read(Path file, String text) {
        if (!text.contains("#EXT-X-STREAM-INF")) {
            SegmentList only = readSegments(file, text);
            return new FilmTable(
                    only.lengthsMicros(),
                    List.of(new FilmTable.Rendition(only.meanBitsPerSecond(), only.sizesBytes())));
        }
        List<Variant> variants = parse(new MasterPlaylistParser(ParsingMode.LENIENT), file, text).variants().stream()
                .filter(variant -> !isAudioOnly(variant))
                .toList();
        List<SegmentList> lists = new ArrayList<>();
        List<FilmTable.Rendition> renditions = new ArrayList<>();
        for (Variant variant : variants) {
            Path media = fileOf(file, variant.uri());
            // A master playlist lists a video again for each audio rendition that it can be played with.
            if (lists.stream().noneMatch(list -> list.file().equals(media))) {
                SegmentList list = readSegments(media, TextFile.read(media, "a playlist"));
                long declared = variant.averageBandwidth().orElse(variant.bandwidth());
                lists.add(list);
                renditions.add(
                        new FilmTable.Rendition(declared > 0 ? declared : list.meanBitsPerSecond(), list.sizesBytes()));
                requireAligned(lists.get(0), list);
            }
        }
        if (lists.isEmpty()) {
            throw new BadInputException(file + ": has no variant stream with video");
        }
        return new FilmTable(lists.get(0).lengthsMicros(), renditions);
    }

    private static boolean isAudioOnly(Variant variant) {
        return !variant.codecs().isEmpty()
                && variant.codecs().stream()
                        .allMatch(codec -> codec.strip().matches("(?i)(mp4a|ac-[34]|ec-3|opus|flac|alac).*"));
    }

    private static void requireAligned(SegmentList first, SegmentList other) {
        if (first.sizesBytes().size() != other.sizesBytes().size()) {
            throw new BadInputException(
                    other.file() + ": has " + other.sizesBytes().size() + " segments, but " + first.file() + " has "
                            + first.sizesBytes().size() + ". All bit rates must be cut alike.");
        }
    }

    private static SegmentList readSegments(Path file, String text) {
        SegmentList list = new SegmentList(file, new LongArrayList(), new LongArrayList());
        for (MediaSegment segment :
                parse(new MediaPlaylistParser(ParsingMode.LENIENT), file, text).mediaSegments()) {
            long micros = Math.round(segment.duration() * Micros.SECOND);
            long bytes = segment.byteRange()
                    .map(range -> range.length())
                    .orElseGet(() -> sizeOf(fileOf(file, segment.uri())));
            if (micros <= 0 || micros > Micros.HOUR || bytes <= 0) {
                throw new BadInputException(file + ": the segment " + TextFile.shorten(segment.uri())
                        + " must have at least one byte, and last for more than no time and at most an hour");
            }
            list.lengthsMicros().add(micros);
            list.sizesBytes().add(bytes);
        }
        if (list.sizesBytes().isEmpty()) {
            throw new BadInputException(file + ": has no segments");
        }
        return list;
    }

    /** The library reports a missing attribute or a malformed number with an unchecked exception. */
    private static <T extends Playlist> T parse(AbstractPlaylistParser<T, ?> parser, Path file, String text) {
        try {
            return parser.readPlaylist(text.lines()
                    .map(String::strip)
                    .filter(line -> !line.isEmpty())
                    .iterator());
        } catch (PlaylistParserException | RuntimeException e) {
            String cause = TextFile.shorten(Objects.requireNonNullElse(e.getMessage(), "it ends too soon"), 160);
            throw new BadInputException(file + ": is not a valid HLS playlist: " + cause, e);
        }
    }

    /** Returns the file that a playlist names. Its name may be written as it is, or as a URI with escapes. */
    private static Path fileOf(Path playlist, String uri) {
        if (uri.contains("://")) {
            throw new BadInputException(playlist + ": names " + TextFile.shorten(uri) + ", but a film must be on disk");
        }
        try {
            Path literal = playlist.resolveSibling(uri);
            String path = uri.replaceFirst("[?#].*", "").replace("+", "%2B");
            return Files.exists(literal)
                    ? literal
                    : playlist.resolveSibling(URLDecoder.decode(path, StandardCharsets.UTF_8));
        } catch (IllegalArgumentException e) {
            throw new BadInputException(playlist + ": '" + TextFile.shorten(uri) + "' is not a file name", e);
        }
    }

    private static long sizeOf(Path file) {
        try {
            if (!Files.isRegularFile(file)) {
                throw new FileNotFoundException();
            }
            return Files.size(file);
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }
}
