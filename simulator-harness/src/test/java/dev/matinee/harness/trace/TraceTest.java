package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.BlockSpool;
import dev.matinee.harness.trace.block.ExternalSort;
import dev.matinee.harness.trace.block.IdInterner;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.text.LineReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the reading of traces that are tables, in the many forms in which spreadsheets and scripts save them. */
class TraceTest {
    /** A tidy trace. Most tests write the same three requests in another form, and expect {@link #REQUESTS}. */
    static final String CLEAN = "time,video,size,client\n0,a,5,x\n1.5,b,6,y\n2,a,5,y\n";

    static final List<String> REQUESTS = List.of("0 0 5 0", "1500000 1 6 1", "2000000 0 5 1");

    private TraceFixture fixture;

    @BeforeEach
    void createFixture(@TempDir Path folder) {
        fixture = new TraceFixture(folder);
    }

    @Test
    void aSpreadsheetsDaysAreNotedAndCanBeRead() throws IOException {
        String days = "time,video,size / 45292.25,a,5 / 45292.5,a,5";

        fixture.read(days);

        assertThat(fixture.noted()).contains("workload.time-unit=d");
        assertThat(fixture.read(days, "workload.time-unit=d").get(1)).startsWith("21600000000 ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Client, SIZE ,Video ID,Timestamp,note / x,5,a,0,hi / y,6,b,1.5 / y,5,a,2,",
                "time;video;size;client / 0;a;5;x / 1,5;b;6;y / 2;a;5;y",
                "0,0;a;5;x / 1,5;b;6;y / 2;a;5;y",
                "time\tvideo\tsize\tclient / 0\ta\t5\tx / 1.5\tb\t6\ty / 2\ta\t5\ty",
                "time   video size client /   0 a 5 x / 1.5 b  6 y / 2 a 5 y ",
                "2024 report / 0 a 5 x / 1.5 b 6 y / 2 a 5 y",
                "My log /  / # time,video,size,client,, / 0,\"a,1\",5,x,, / ,,, / # a,\"remark / 1.5,b,6B,y "
                        + "/ 2,\"a,1\",5.0,y",
                "\"time\",\"video\",\"size\",\"client\" / \"0\",\"7\",\"5\",\"x\" / 1.5,b,6,y / 2,7,5,y",
                "time,video,size,client,title / 0,a,5,x,\"two / \"\"lines\"\"\" / 1.5,b,6,y / 2,a,5,y",
                "time,video,size,client / 2,a,5,y / 1.5,b,6,y / 0,a,5,x",
                "video,time,size,client / #1,0,5,x / #2,1.5,6,y / #1,2,5,y",
                "time,video,size,client / 1700000000000,a,5,x / 1700000001500,b,6,y / 1700000002000,a,5,y",
                "Time (ms),video,Size (bytes),client / 0,a,5,x / 1500,b,6,y / 2000,a,5,y",
                "2024-05-17 10:00:00,a,5,x / 2024-05-17T10:00:01.5Z,b,6,y / 2024-05-17T12:00:02+02:00,a,5,y",
                "2024-05-17 23:59:59 a 5 x / 2024-05-18 00:00:00.5 b 6 y / 2024-05-18 00:00:01 a 5 y",
                "date,time,url,bytes,ip / 17.05.2024,23:59:59,a,5,x / 18.05.2024,00:00:00.5,b,6,y / "
                        + "18.05.2024,00:00:01,a,5,y",
                "01.05.2024 23:59:59;a;5;x / 02.05.2024 00:00:00,5;b;6;y / 02.05.2024 00:00:01;a;5;y",
                "5/12/24 11:59:59 PM,a,5,x / 5/13/24 12:00:00.5 AM,b,6,y / 5/13/24 12:00:01 AM,a,5,y"
            })
    void everyFormGivesTheSameRequests(String text) throws IOException {
        assertThat(fixture.read(text)).isEqualTo(REQUESTS);
        assertThat(fixture.noted()).doesNotContain("left out");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "UTF-32LE, true"})
    void everyUnicodeEncodingGivesTheSameRequests(Charset charset, boolean marked) throws IOException {
        assertThat(fixture.read(((marked ? "\ufeff" : "") + CLEAN).getBytes(charset)))
                .isEqualTo(REQUESTS);
    }

    @Test
    void idsInALegacyCodePageStayApart() throws IOException {
        String text = CLEAN.replace(",a,", ",caf\u00e9,").replace(",b,", ",caf\u00e8,");

        assertThat(fixture.read(text.getBytes(StandardCharsets.ISO_8859_1))).isEqualTo(REQUESTS);
    }

    @Test
    void idsThatOnlyLookAlikeStayApart() throws IOException {
        String ids = "010 / 10 / 8 / 0x8 / clip-a / clip-b / 18446744073709551624 / 18446744073709551625 / 10";

        assertThat(fixture.read(ids, "workload.size=1"))
                .map(line -> line.split(" ")[1])
                .containsExactly("0", "1", "2", "3", "4", "5", "6", "7", "1");
    }

    @Test
    void columnsCanBeNamedOrNumbered() throws IOException {
        String text = "who,what,when,big / x,a,0,5 / y,b,1.5,6 / y,a,2,5";

        assertThat(fixture.read(text, "workload.columns={time=when, video=2, size=Big, client=1}"))
                .isEqualTo(REQUESTS);
        assertThatThrownBy(() -> fixture.read(text, "workload.columns={time=when, video=2, size=huge}"))
                .hasMessageContaining("no column is called 'huge'. It has: who, what, when, big");
    }

    @Test
    void tiesKeepTheirOrderAndLargeSizesTheirValue() throws IOException {
        assertThat(fixture.read("time,video,size / 5,a,5368709120 / 5,b,2147483648 / 1,c,1.5GB / 6,d,\"1,000,000\""))
                .containsExactly(
                        "0 0 1500000000 -1",
                        "4000000 1 5368709120 -1",
                        "4000000 2 2147483648 -1",
                        "5000000 3 1000000 -1");
    }

    @Test
    void rowsWithNoTimeAreOneSecondApart() throws IOException {
        assertThat(fixture.read("size,video / 5,a / 6,b")).containsExactly("0 0 5 -1", "1000000 1 6 -1");
    }

    @Test
    void guessedColumnsAndTimeUnitsAreNoted() throws IOException {
        fixture.read("1700000000000,a,5");
        fixture.read("id,timestamp,title,size / 1,0,a,1.250GB");

        assertThat(fixture.noted())
                .contains(
                        "--columns time=1,video=2,size=3",
                        "times are read as ms",
                        "time=2,video=1,size=4, without [title]");
    }

    @Test
    void skippedRowsAreCountedByReason() throws IOException {
        assertThat(fixture.read("time,video,size / 1,a,5 / soon,a,5 / 2,b / 3,,5 / 4,c,0 / 5,a,-5 / 6,a,5"))
                .hasSize(2);

        assertThat(fixture.noted())
                .contains(
                        "left out 2 rows: no size, the first on line 4",
                        "left out 3 rows: malformed, the first on line 3: expected a time");
    }

    @Test
    void aLastLineThatMayBeCutShortIsNoted() throws IOException {
        fixture.read("1,a,5000\n2,a,50".getBytes(StandardCharsets.UTF_8));

        assertThat(fixture.noted()).contains("may be truncated");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``                                        | : has no requests
        time,video,size                           | : has no requests
        when,what / 1,a                           | :1: found no time and video columns in 'when,what'
        when,video,size / 1,a,5                   | :1: found no time and video columns
        time,video / 1,a                          | : has no sizes. Give every video one, as in --size
        a / b                                     | : has no sizes
        time,video,size / 1,a,5 / x,a,5 / y,a,5   | : most rows are malformed, the first on line 3
        time,video,size / 1,a,1.000               | :2: cannot tell whether the mark in the size
        time;video;size / 999;a;5 / 1.026;a;5     | : cannot tell whether the points in its times
        time,video,size / "1,000",a,5             | :2: cannot tell whether the comma in the time
        time,video,size / 01/02/2024 10:00,a,5    | :2: cannot tell the day from the month
        time,size,video / 1,5,"a / 2,5,b / 3,5,c  | :2: a quote is left open
        time,size,video / 1,5,"a / 2,5,b"         | :2: an id runs over several lines
        """)
    void aBadFileIsRefusedWithItsCause(String text, String message) {
        assertThatThrownBy(() -> fixture.read(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("log.csv" + message);
    }

    @Test
    void linesAndIdsHaveLimits() {
        assertThatThrownBy(() -> fixture.read(CLEAN + "3," + "x".repeat(LineReader.MAX_BYTES) + ",5"))
                .hasMessageContaining("log.csv:5: is longer than the limit");

        assertThatThrownBy(() -> fixture.read("x".repeat(2 * LineReader.MAX_BYTES)))
                .hasMessageEndingWith("log.csv:1: is longer than the limit of 1 MiB for a line");
        IdInterner ids = new IdInterner("videos", 2);
        assertThatThrownBy(() -> LongStream.of(7, 8, 7, 9).forEach(ids::numberOf))
                .hasMessageContaining("limit of 2 distinct videos");
    }

    @Test
    void sortingInPartsOnDiskIsAStableSort() {
        Random random = new Random(1);
        long[] times = random.longs(70L * RequestBlock.CAPACITY + 5, 0, 1000).toArray();
        BlockSpool unsorted = new BlockSpool();
        BlockBuilder requests = new BlockBuilder(unsorted::add);
        IntStream.range(0, times.length).forEach(row -> requests.add(times[row], 1, row, BlockBuilder.NO_KEY));
        requests.flush();

        try (BlockSpool sorted = ExternalSort.sort(unsorted, 9)) {
            long[] rows = IntStream.range(0, sorted.blockCount())
                    .mapToObj(sorted::get)
                    .flatMapToLong(block -> IntStream.range(0, block.size()).mapToLong(block::bytes))
                    .toArray();

            assertThat(rows)
                    .isEqualTo(IntStream.range(0, times.length)
                            .boxed()
                            .sorted(Comparator.comparingLong(row -> times[row]))
                            .mapToLong(row -> row)
                            .toArray());
        }
    }
}
