package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests which columns of a table are read, and that a doubtful table is refused with advice that works. */
class ColumnChoiceTest {
    private TraceFixture fixture;

    @BeforeEach
    void createFixture(@TempDir Path folder) {
        fixture = new TraceFixture(folder);
    }

    /**
     * Returns a table of eight requests. In the template, {@code @N} is the row's number, {@code @T} a clock time,
     * {@code @V} a video's number, {@code @B} its size, {@code @C} a client's number, and {@code @R} a status.
     */
    private static String table(String template) {
        int[] videos = {31, 12, 31, 23, 12, 31, 44, 23};
        int[] clients = {2, 1, 1, 2, 2, 1, 2, 1};
        return IntStream.range(0, videos.length)
                .mapToObj(row -> template.replace("@N", "" + row)
                        .replace("@T", "" + (1_700_000_000 + 10 * row))
                        .replace("@V", "" + videos[row])
                        .replace("@B", "" + videos[row] * 1000)
                        .replace("@C", "" + clients[row])
                        .replace("@R", row == 7 ? "404" : "200"))
                .collect(Collectors.joining(" / "));
    }

    private static List<String> videosOf(List<String> requests) {
        return requests.stream().map(request -> request.split(" ")[1]).toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        @T 10.0.0.@C v@V          | column 2 holds addresses     | time=1,video=3,client=2
        @T,c@C,v@V                | column 3 holds no sizes      | time=1,video=3
        @T,@C,@V                  | column 3 keeps changing      | time=1,video=3
        @T GET /v@V @B            | column 2 holds operations    | time=1,video=3,size=4,method=2
        @N @T.5 http://h/@V -     | column 2 holds times         | time=2,video=3
        @T @C @B /v@V             | column 4 holds URLs          | time=1,video=4,size=3
        @C @V 5 @T                | column 4 holds times         | time=4,video=2
        @C::@V::5::@T             | column 7 holds times         | time=7,video=3
        @V,@B                     | is not in the order of time  | time=none,video=1,size=2
        @T,v@V,8,@B,@C            | more like sizes than         | time=1,video=2,size=4
        @T;v@V;8;@V0;@C;get       | more like sizes than         | time=1,video=2,size=4,method=6
            @T,pop@C,10@V,@B          | more like sizes than         | time=1,video=3,size=4
            @T,/v@V,12@C,@B           | more like sizes than         | time=1,video=2,size=4
            @T,100@C,50@V             | column 3 keeps changing      | time=1,video=3
            @T,user@C,@V              | the names of clients         | time=1,video=3,client=2
            @T,/v@V,10,bytes=0-9      | column 4 holds ranges        | time=1,video=2,range=4
            @T v@V @B @R              | column 4 holds statuses      | time=1,video=2,size=3,status=4
        v@V @B                    | found no time and video      | time=none,video=1,size=2
        """)
    void aDoubtfulTableIsRefusedWhateverItsSizesAreTakenToBe(String template, String doubt, String columns)
            throws IOException {
        for (String size : List.of("workload.size=auto", "workload.size=1", "workload.size=optional")) {
            assertThatThrownBy(() -> fixture.read(table(template), size))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll(doubt, "Its first rows are:\n  1 ")
                    .hasMessageMatching(
                            "(?s).*\n  --columns " + columns + "( --size 10MB)?(\nIf the " + "default order .*)?");
        }
        assertThat(videosOf(fixture.read(table(template), "workload.size=1", "workload.columns={" + columns + "}")))
                .startsWith("0", "1", "0", "2", "1", "0", "3");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "@N @V @B",
                "@T,v@V,@B,10.0.0.@C",
                "@T @V",
                "@T,v@V,10.0.0.@C",
                "@T,/v@V,c@C",
                "@N @V @B @C 17 4",
                "@N @V 200",
                "@N v@V 1@V0000000",
                "@T @V @B GET",
                "@T,v@V,@N7@V1",
                "@T,v@V,user@C",
                "@T,@V,@B,@C,https://site.example/",
                "@N,@V,@B,100000000@C",
                "@T @V 0 @C",
                "@N @V @V00@N"
            })
    void aTableInTheDefaultOrderIsRead(String template) throws IOException {
        assertThat(videosOf(fixture.read(table(template), "workload.size=1")))
                .containsExactly("0", "1", "0", "2", "1", "0", "3", "2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        userId,movieId,rating,timestamp        | @C,@V,4.5,@T   | 8
        op_time,key,response_size              | @T,@V,@B       | 8
        id,timestampMs,filename                | @N,@N,v@V      | 8
        time,video,status                      | @T,@V,active   | 8
        time,video,method                      | @T,@V,stream   | 8
        time,video,range                       | @T,@V,1@C-24   | 8
            time,video,response                    | @T,@V,21@N     | 8
            time,url,status,host,query             | @T,/@V,200,edge@C.example,word@C | 8
        time,request,status                    | @T,GET /@V HTTP/1.@C,@R | 7
        """)
    void headersAreUnderstoodIfTheirCellsFit(String header, String template, int requests) throws IOException {
        assertThat(videosOf(fixture.read(header + " / " + table(template), "workload.size=1")))
                .hasSize(requests)
                .startsWith("0", "1", "0", "2", "1", "0", "3");
    }

    @Test
    void sizesBeforeIdsThatWereCountedUpAreRefused() {
        String table = IntStream.range(0, 60)
                .mapToObj(row -> row + "," + (row % 20 + 1) * 48_611 + "," + row % 20)
                .collect(Collectors.joining(" / "));

        assertThatThrownBy(() -> fixture.read(table))
                .hasMessageContainingAll("column 2 looks more like sizes", "--columns time=1,video=3,size=2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"# exported today", "1699999999,7,7000"})
    void aCommentOrAShortRowBelowTheHeaderDoesNotHideItsStatuses(String firstRow) throws IOException {
        assertThat(fixture.read("time,video,size,status / " + firstRow + " / " + table("@T,@V,@B,@R")))
                .hasSize(7);
    }

    @Test
    void anUnknownHeaderIsRefusedWithItsOwnNamesAsTheAdvice() {
        assertThatThrownBy(() -> fixture.read("when,what,how big / " + table("@T,v@V,@B")))
                .hasMessageEndingWith("--columns time=when,video=what,size=how_big");
    }

    @Test
    void aTableWithTheUsualNamesGetsNoClientFromAnyOtherName() throws IOException {
        assertThat(fixture.read("time,video,size,viewer / 0,a,5,x")).containsExactly("0 0 5 -1");
        assertThat(fixture.read("op_time,video,size,viewer / 0,a,5,x")).containsExactly("0 0 5 0");
    }

    @Test
    void rowsCanBeChosenByAnyColumnAndTheRuleForLogsCanBeTurnedOff() throws IOException {
        String table = "time,video,size,status,site / " + table("@T,@V,@B,@R,s@C");

        assertThat(fixture.read(table, "workload.where=site=s2")).hasSize(4);
        assertThat(fixture.read(table, "workload.where=2=31,44")).hasSize(4);
        assertThat(fixture.read(table, "workload.columns.status=none")).hasSize(8);
        assertThatThrownBy(() -> fixture.read(table, "workload.where=city=x"))
                .hasMessageContaining("no column is called 'city'");
    }

    @Test
    void aTraceWithNoRepeatedVideoIsNoted() throws IOException {
        fixture.read(
                IntStream.range(0, 30).mapToObj(row -> "id-" + row).collect(Collectors.joining(" / ")),
                "workload.size=1");

        assertThat(fixture.noted()).contains("no video is asked for twice");
    }
}
