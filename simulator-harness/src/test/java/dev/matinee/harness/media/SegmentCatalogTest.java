package dev.matinee.harness.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigUtil;
import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cutting videos into segments, and reading films and recorded links. */
class SegmentCatalogTest {
    private static final Video VIDEO = new Video(7, 1_250_000, 1_000_000);

    @TempDir
    Path folder;

    private static SegmentCatalog catalog(String hocon) {
        return SegmentCatalog.read(Settings.parse(hocon)).orElseThrow();
    }

    private Presentation film(String name, String text) throws IOException {
        Path file = Files.writeString(folder.resolve(name), text);
        return catalog("catalog.film = " + ConfigUtil.quoteString(file.toString()))
                .presentationOf(VIDEO, VIDEO.sizeBytes());
    }

    private static List<Long> sizes(Presentation video, int level) {
        return IntStream.range(0, video.segmentCount())
                .mapToObj(segment -> video.objectOf(segment, level).sizeBytes())
                .toList();
    }

    @Test
    void theLastSegmentIsShorterAndTheLadderIsSorted() {
        Presentation video =
                catalog("catalog { segment = 4s, ladder = [2Mb/s, 400kb/s] }").presentationOf(VIDEO, VIDEO.sizeBytes());
        assertThat(sizes(video, 0)).containsExactly(200_000L, 200_000L, 100_000L);
        assertThat(sizes(video, 1)).containsExactly(1_000_000L, 1_000_000L, 500_000L);
    }

    @Test
    void aViewerWhoWantsAPartFetchesWholeSegments() {
        assertThat(sizes(catalog("catalog.segment = 4s").presentationOf(VIDEO, 500_001), 0))
                .containsExactly(500_000L, 500_000L);
    }

    @Test
    void everySegmentAtEveryRateIsAnObjectOfItsOwn() {
        SegmentCatalog catalog = catalog("catalog { segment = 1s, ladder = [1Mb/s, 2Mb/s] }");
        Stream<Presentation> titles = IntStream.range(1, 4)
                .boxed()
                .flatMap(id -> Stream.of(
                        catalog.presentationOf(new Video(id, 1_250_000, 1_000_000), 1_250_000),
                        catalog.channel(id, 1_000_000, 3, 7 * Micros.SECOND)));
        assertThat(titles.flatMap(title -> IntStream.range(0, 2 * title.segmentCount())
                        .mapToObj(i -> title.objectOf(i / 2, i % 2).id())))
                .hasSize(120)
                .doesNotHaveDuplicates();
    }

    @Test
    void aJsonFilmHasSizesInBitsAndALiveChannelRepeatsIt() throws IOException {
        Presentation video = film("f.json", """
                {"segment_duration_ms": 3000, "bitrates_kbps": [500, 230.5],
                 "segment_sizes_bits": [[800, 80], [1601, 160]]}""");
        assertThat(video.table().ladder().toLongArray()).containsExactly(230_500, 500_000);
        assertThat(sizes(video, 1)).containsExactly(100L, 201L);
        assertThat(video.table().sizeBytes(5, 0)).isEqualTo(20);
        assertThat(video.table().startMicros(5)).isEqualTo(15 * Micros.SECOND);
        assertThat(video.table().segmentAt(15 * Micros.SECOND - 1)).isEqualTo(4);
    }

    @Test
    void aMasterPlaylistTakesSizesFromFilesAndFromByteRanges() throws IOException {
        Files.createDirectory(folder.resolve("low"));
        Files.write(folder.resolve("low/a 0.ts"), new byte[300]);
        Files.write(folder.resolve("low/a1.ts"), new byte[75]);
        String low = "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2.0,\na%200.ts\n"
                + "#EXT-X-OWN-TAG\n#EXTINF:0.5,\na1.ts?token=1\n";
        Files.writeString(folder.resolve("low/index.m3u8"), low);
        Files.writeString(
                folder.resolve("high.m3u8"),
                "#EXTM3U\r\n#EXT-X-TARGETDURATION:2\r\n#EXTINF:2,\r\n#EXT-X-BYTERANGE:900@0\r\nall.mp4\r\n"
                        + "#EXTINF:0.5,\r\n#EXT-X-BYTERANGE:200\r\nall.mp4\r\n");
        Presentation video = film("master.m3u8", """
                #EXTM3U
                #EXT-X-STREAM-INF:BANDWIDTH=9000,AVERAGE-BANDWIDTH=4000
                high.m3u8
                #EXT-X-STREAM-INF:BANDWIDTH=100,CODECS="mp4a.40.2"
                sound.m3u8
                #EXT-X-STREAM-INF:BANDWIDTH=1300,CODECS="avc1.42c00d,mp4a.40.2"
                low/index.m3u8
                """);
        assertThat(video.table().ladder().toLongArray()).containsExactly(1300, 4000);
        assertThat(sizes(video, 0)).containsExactly(300L, 75L);
        assertThat(sizes(video, 1)).containsExactly(900L, 200L);
        assertThat(video.lengthMicros()).isEqualTo(2_500_000);
        assertThat(film("low/alone.m3u8", low).table().ladder().toLongArray()).containsExactly(1200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            time,size | neither a JSON object of segment sizes nor an HLS playlist
            {"segment_duration_ms": 3000 | f:1: is not valid JSON
            {"segment_duration_ms": 0} | segment_duration_ms must be a number from 1
            {"segment_duration_ms": 1} | with the field bitrates_kbps
            {"segment_duration_ms":1,"bitrates_kbps":[1],~"segment_sizes_bits":[[8,8]]} | f:2: an item of
            `#EXTM3U~#EXT-X-TARGETDURATION:2` | has no segments
            `#EXTM3U~#EXT-X-TARGETDURATION:2~#EXTINF:two,~a.ts` | is not a valid HLS playlist
            `#EXTM3U~#EXT-X-TARGETDURATION:2~#EXTINF:2,~a.ts` | a.ts: no such file
            `#EXTM3U~#EXT-X-STREAM-INF:BANDWIDTH=1~https://videos.example/a.m3u8` | must be on disk
            """)
    void aBadFilmIsRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> film("f", text.replace('~', '\n')))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [] | must be a list of one value or more
            [{"duration_ms": 1, "bandwidth_kbps": 0, "latency_ms": 0}] | no segment could arrive
            [{"duration_ms": 1, "bandwidth_kbps": -5, "latency_ms": 0}] | but is '-5'
            [{"duration_ms": 1, "bandwidth_kbps": 5}] | with the field latency_ms
            [] [] | goes on after
            """)
    void aBadRecordedLinkIsRefusedWithItsCause(String text, String cause) throws IOException {
        Path file = Files.writeString(folder.resolve("link.json"), text);
        assertThatThrownBy(() -> LinkRecordingReader.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }
}
