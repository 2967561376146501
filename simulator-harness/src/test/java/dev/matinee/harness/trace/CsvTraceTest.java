package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.scenario.ScenarioSource;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Traces as people save them. In the tables, a slash is a line break. */
class CsvTraceTest {
    private static final String CLEAN = "time,video,size,client\n0,a,5,x\n1.5,b,6,y\n2,a,5,y\n";
    private static final List<String> REQUESTS = List.of("0 0 5 0", "1500000 1 6 1", "2000000 0 5 1");

    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Client, SIZE ,Video ID,Timestamp,note/x,5,a,0,hi/y,6,b,1.5/y,5,a,2,",
                "time;video;size;client/0;a;5;x/1,5;b;6;y/2;a;5;y",
                "0,0;a;5;x/1,5;b;6;y/2;a;5;y",
                "time\tvideo\tsize\tclient/0\ta\t5\tx/1.5\tb\t6\ty/2\ta\t5\ty",
                "My log//# time,video,size,client,,/0,\"a,1\",5,x,,/,,,/# a remark/1.5,b,6B,y/2,\"a,1\",5.0,y",
                "0,a,5,x/1.5,b,6,y/2,a,5,y",
                "\"time\",\"video\",\"size\",\"client\"/\"0\",\"a\",\"5\",\"x\"/1.5,b,6,y/2,a,5,y",
                "time,video,size,client/2,a,5,y/1.5,b,6,y/0,a,5,x",
                "video,time,size,client/#1,0,5,x/#2,1.5,6,y/#1,2,5,y",
                "time,video,size,client/0,010,5,x/1.5,10,6,y/2,010,5,y",
                "time,video,size,client/1700000000000,a,5,x/1700000001500,b,6,y/1700000002000,a,5,y",
                "time_ms,video,size,client/0,a,5,x/1500,b,6,y/2000,a,5,y",
                "time,video,size,client/2024-05-17 10:00:00,a,5,x/2024-05-17T10:00:01.5Z,b,6,y/"
                        + "2024-05-17T12:00:02+02:00,a,5,y"
            })
    void everyFormGivesTheSameRequests(String text) throws IOException {
        assertThat(read(text.replace("/", "\r\n").getBytes(StandardCharsets.UTF_8)))
                .isEqualTo(REQUESTS);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "UTF-32LE, true"})
    void everyUnicodeEncodingGivesTheSameRequests(Charset charset, boolean marked) throws IOException {
        assertThat(read(((marked ? "\ufeff" : "") + CLEAN).getBytes(charset))).isEqualTo(REQUESTS);
    }

    @Test
    void idsInALegacyCodePageStayApart() throws IOException {
        String text = CLEAN.replace(",a,", ",caf\u00e9,").replace(",b,", ",caf\u00e8,");

        assertThat(read(text.getBytes(StandardCharsets.ISO_8859_1))).isEqualTo(REQUESTS);
    }

    @Test
    void columnsCanBeNamedOrNumbered() throws IOException {
        byte[] text = "who,what,when,big\nx,a,0,5\ny,b,1.5,6\ny,a,2,5".getBytes(StandardCharsets.UTF_8);

        assertThat(read(text, "workload.columns={time=when, video=2, size=Big, client=1}"))
                .isEqualTo(REQUESTS);
        assertThatThrownBy(() -> read(text, "workload.columns={time=when, video=2, size=huge}"))
                .hasMessageContaining("no column is called 'huge'. The header has: who, what, when, big");
    }

    @Test
    void tiesKeepTheirOrderAndLargeSizesTheirValue() throws IOException {
        byte[] text = "time,video,size\n5,a,5368709120\n5,b,2147483648\n1,c,1.5GB".getBytes(StandardCharsets.UTF_8);

        assertThat(read(text)).containsExactly("0 0 1500000000 0", "4000000 1 5368709120 0", "4000000 2 2147483648 0");
    }

    @Test
    void aGuessIsSaidAloud() throws IOException {
        read("1700000000000,a,5".getBytes(StandardCharsets.UTF_8));

        assertThat(String.join("\n", notes)).contains("--columns time=1,video=2,size=3", "times are read as ms");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                     | : is empty
            time,video,size/                       | : has a header, but no requests
            when,what/1,a                          | :1: found no time and video columns in 'when,what'
            time,video/1,a                         | :1: found no size column
            time,video,size/1,a,5/soon,a,5         | :3: expected a time
            time,video,size/1,a,5/2024-05-17T10:00,a,5 | :3: expected a time
            time,video,size/1,a,5/2,b              | :3: has no size
            time,video,size/1,,5                   | :2: has no video
            time,video,size/1,a,0                  | :2: expected a size above zero
            time,video,size/1,a,-5                 | :2: expected a size above zero
            time,video,size/1,a,1.000              | :2: expected a size whose point or comma
            time,video,size/1,a,1,000              | :2: has 4 cells, but the header has 3
            time,size,video/1,5,"a/2,5,b/3,5,c     | :2: not valid CSV; is a quote left open?
            time,size,video/1,5,"a/2,5,b"          | :2: the video runs over several lines
            time,video,size,title/1,a,5,x/2,b,5,"y/3,c,5,z | :3: not valid CSV; is a quote left open?
            time,video,size/"1,000",a,5            | :2: expected a time whose comma
            """)
    void aBadFileIsRefusedWithItsLine(String text, String message) {
        assertThatThrownBy(() -> read(text.replace("/", "\n").getBytes(StandardCharsets.UTF_8)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("log.csv" + message);
    }

    @Test
    void columnsThatAreNotReadAreNamed() throws IOException {
        read("id,timestamp,title,size\n1,0,a,1.250GB".getBytes(StandardCharsets.UTF_8));

        assertThat(notes).singleElement().asString().endsWith("time=2,video=1,size=4, without [title]");
    }

    @Test
    void aHeaderOfUnknownNamesIsNeverTakenForATitle() {
        byte[] text = "when,who,clip\n1,x,a".getBytes(StandardCharsets.UTF_8);

        assertThatThrownBy(() -> read(text, "workload.columns.client=none", "workload.size=1"))
                .hasMessageContaining("found no time and video columns");
    }

    @Test
    void aCompressedFileIsNotReadAsText() {
        assertThatThrownBy(() -> read(new byte[] {0x1f, (byte) 0x8b, 8, 0})).hasMessageContaining("is gzip");
    }

    private List<String> read(byte[] content, String... changes) throws IOException {
        ScenarioSource source =
                ScenarioSource.defaults().set("workload.trace=" + Files.write(folder.resolve("log.csv"), content));
        for (String change : changes) {
            source = source.set(change);
        }
        Trace trace = new Traces(notes::add).read(TraceOptions.read(source.resolve()));
        return IntStream.range(0, trace.requests())
                .mapToObj(i -> trace.micros(i) + " " + trace.video(i) + " " + trace.bytes(i) + " " + trace.client(i))
                .toList();
    }
}
