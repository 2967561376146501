package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.harness.trace.block.RequestBlock;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests how ranges become requests for slices, and how a change of size becomes a new video. */
class SlicesAndVersionsTest {
    private static final String SLICE = "workload.slice=100";

    private TraceFixture fixture;

    @BeforeEach
    void createFixture(@TempDir Path folder) {
        fixture = new TraceFixture(folder);
    }

    /** Returns a combined log in which all lines are for one URL. Each response is "STATUS BYTES FURTHER-FIELDS". */
    private static String log(String... responses) {
        return Arrays.stream(responses)
                .map(response -> response.replaceFirst(
                        "(\\d+ \\S+)",
                        "x - - [11/Mar/2024:10:00:00 +0000] \"GET /a HTTP/1.1\" $1 \"/r?bytes=7-8\" \"A\""))
                .collect(Collectors.joining(" / "));
    }

    /** Returns each request as "VIDEO:WANTED/SIZE". */
    private String requests(String text, String... changes) throws IOException {
        return fixture.read(text, changes).stream()
                .map(line -> line.split(" "))
                .map(fields -> fields[1] + ":" + (fields[2].contains("/") ? fields[2] : fields[2] + "/" + fields[2]))
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        206 120 "bytes=90-209"                    | 0:10/100 1:100/100 2:10/10
        206 120 "bytes=90-209" "bytes 90-209/250" | 0:10/100 1:100/100 2:10/50
        206 30 "bytes=90-"                        | 0:10/100 1:20/20
        206 30 range=bytes=90-999                 | 0:10/100 1:20/20
        206 10 [bytes=100-109], cache=HIT         | 0:10/10
            206 520 "bytes=0-9"                       | 0:10/10
        206 60 "bytes=0-9, 200-209"               | 0:10/100 1:10/10
        206 20 "bytes=-20";200 210                | 0:10/100 1:10/10 2:100/100 0:100/100 1:10/10
        200 150 "bytes=100-"                      | 0:100/100 1:50/50
        200 30;200 150;206 5 "bytes=100-104"      | 0:30/100 0:100/100 1:50/50 1:5/50
        """)
    void aResponseIsPlayedAsTheSlicesThatItTouches(String responses, String expected) throws IOException {
        assertThat(requests(log(responses.split(";")), SLICE)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,url,status,bytes,range / 0,/a,206,20,bytes 90-109/150",
                "timestamp,cacheKey,objectSize,responseSize,rangeStart,rangeEnd / 0,a,150,320,90,109",
                "time,url,size,file_size,http_range,content_range / 0,a,20,150,bytes=90-109,",
                "time,video,file_size,range_start,range_end / 0,a,150,90,109",
                "{\"ts\":0,\"request\":{\"uri\":\"/a\"},\"size\":20,"
                        + "\"resp_headers\":{\"Content-Range\":[\"bytes 90-109/150\"]}}",
                "#Fields: time cs-uri-stem sc-bytes sc(Content-Range) / 10:00:00 /a 320 bytes+90-109/150",
                "1.2.3.4:5 [11/Mar/2024:10:00:00.000] a b/c 0/0/1/2/3 206 320 - - ---- 1/1/0/0/0 0/0 {v|bytes=90-109} "
                        + "{bytes 90-109/150} \"GET /a HTTP/1.1\""
            })
    void everyFormatThatHasARangeGivesIt(String text) throws IOException {
        assertThat(requests(text, SLICE)).isEqualTo("0:10/100 1:10/50");
    }

    @Test
    void wholeResponsesAreSlicedOnlyIfTheTraceHasARangeHoweverLate() throws IOException {
        String[] whole = Collections.nCopies(RequestBlock.CAPACITY + 1, "200 2097152 \"-\"")
                .toArray(String[]::new);

        assertThat(fixture.read(log(whole))).hasSize(whole.length);
        assertThat(fixture.read(log(whole) + " / " + log("206 1 \"bytes=0-0\"")))
                .hasSize(2 * whole.length + 1);
    }

    @Test
    void withoutSlicesARangeIsAPartOfOneVideo() throws IOException {
        assertThat(requests(log("206 10 \"bytes 0-9/500\"", "206 10 \"bytes 400-409/500\""), "workload.slice=none"))
                .isEqualTo("0:10/500 0:10/500");
        assertThat(requests(log("206 10 \"bytes=0-9\"", "206 10 \"bytes=400-409\""), "workload.slice=none"))
                .isEqualTo("0:10/410 0:10/410");
    }

    @Test
    void oneSizeForAllCapsASliceAndStandsInForAMissingLength() throws IOException {
        assertThat(requests(log("206 120 \"bytes=90-209\""), SLICE, "workload.size=1"))
                .isEqualTo("0:1/1 1:1/1 2:1/1");
        assertThat(requests("time,video / 0,a", SLICE, "workload.size=150")).isEqualTo("0:100/100 1:50/50");
    }

    @ParameterizedTest
    @ValueSource(strings = {"workload.size=auto", "workload.size=10MB"})
    void partsWithNoRangeAreNotedWithAFormatThatWouldGiveIt(String size) throws IOException {
        fixture.read(log("206 10"), size);
        String format = fixture.noted().replaceFirst("(?s).*(log_format ranges .*;).*", "$1");

        assertThat(fixture.noted()).contains("1 of its responses are parts");
        assertThat(requests(log("206 10 \"bytes=-10\" \"bytes 120-129/130\""), SLICE, "workload.log-format=" + format))
                .isEqualTo("0:10/30");
    }

    @Test
    void anAbsurdRangeIsRefusedAtOnce() {
        assertThatThrownBy(() -> fixture.read(log("206 9000000000000000 \"bytes=0-\"")))
                .hasMessageContaining("10 million slices");
    }

    @Test
    void rangesSurviveSortingAndTheTemporaryFile() throws IOException {
        int rows = 70 * RequestBlock.CAPACITY;
        String newestFirst = IntStream.range(0, rows)
                .mapToObj(row -> (rows - row) + ",1,10," + row % 2 * 100 + "\n")
                .collect(Collectors.joining("", "time,video,size,range_start\n", ""));

        assertThat(fixture.read(newestFirst.getBytes(StandardCharsets.UTF_8), SLICE))
                .hasSize(rows)
                .startsWith("0 0 10 -1", "1000000 1 10/100 -1")
                .endsWith((rows - 1) * 1_000_000L + " 1 10/100 -1");
    }

    @Test
    void eachChangeOfSizeInTimeOrderIsANewVersion() throws IOException {
        assertThat(requests("time,video,size / 3,a,5 / 0,a,5 / 1,a,9 / 2,a,9", "workload.size-change=new-version"))
                .isEqualTo("0:5/5 1:9/9 1:9/9 2:5/5");
    }

    @Test
    void theSlicesOfAFileAreNewWhenItsSizeChangesButNotWhenARangeIsShorter() throws IOException {
        String log = log("206 10 \"bytes 0-9/500\"", "206 5 \"bytes=0-4\"", "206 10 \"bytes 0-9/600\"");

        assertThat(requests(log, SLICE, "workload.size-change=new-version")).isEqualTo("0:10/100 0:5/100 1:10/100");
    }
}
