package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that logs and public traces of many kinds give the same requests, with no format named. */
class LogFormatsTest {
    /** The requests that each of the logs holds, in the form that {@link TraceFixture} returns. */
    private static final List<String> REQUESTS = List.of("0 0 5 0", "1000000 1 6 1", "2000000 0 5 1");

    private TraceFixture fixture;

    @BeforeEach
    void createFixture(@TempDir Path folder) {
        fixture = new TraceFixture(folder);
    }

    /**
     * Returns a log of the three requests, then a POST and a 404. In the template, {@code @S} is the second, {@code @C}
     * the client, {@code @M} the method, {@code @U} the URL, {@code @R} the status and {@code @B} the bytes.
     */
    private static byte[] log(String template) {
        return Stream.of(
                        "0 192.0.2.1 GET /a 200 5",
                        "1 2001:db8::2 GET /a?b=1 200 6",
                        "2 2001:db8::2 GET /a 200 5",
                        "3 192.0.2.1 POST /a 200 7",
                        "4 192.0.2.1 GET /c 404 8")
                .map(row -> row.split(" "))
                .map(cells -> template.replace("\n", "")
                                .replace("@S", cells[0])
                                .replace("@C", cells[1])
                                .replace("@M", cells[2])
                                .replace("@U", cells[3])
                                .replace("@R", cells[4])
                                .replace("@B", cells[5])
                        + "\n")
                .collect(Collectors.joining())
                .getBytes(StandardCharsets.UTF_8);
    }

    private static final String COMBINED =
            "@C - - [11/Mar/2024:10:00:0@S +0000] \"@M @U HTTP/1.1\" @R @B \"-\" \"A B\"";

    @ParameterizedTest
    @ValueSource(
            strings = {
                """
        {"level":"info","ts":170000000@S.25,"request":{"client_ip":"@C","method":"@M","host":"v.example","uri":"@U",
        "headers":{"Accept":["a","b"]}},"size":@B,"status":@R,"resp_headers":{"Server":[]}}""",
                """
        {"time_local":"11/Mar/2024:10:00:0@S +0000","remote_addr":"@C","request":"@M @U HTTP/1.1","status":"@R",
        "body_bytes_sent":"@B","bytes_sent":"999","http_user_agent":"a \\x22 b","http_range":""}""",
                """
        {"ClientHost":"@C","DownstreamContentSize":@B,"DownstreamStatus":@R,"RequestContentSize":0,"RequestHost":"v",
        "RequestMethod":"@M","RequestPath":"@U","StartUTC":"2024-03-11T10:00:0@S.123456789Z","level":"info"}""",
                """
        {"ClientIP":"@C","ClientRequestHost":"v","ClientRequestMethod":"@M","ClientRequestURI":"@U","RayID":"@S",
        "EdgeResponseBytes":@B,"EdgeResponseStatus":@R,"EdgeStartTimestamp":170000000@S000000000}""",
                """
        {"host":"@C","ip":"@C","method":"@M","path":"@U","code":@R,"size":@B,"@timestamp":"2024-03-11T10:00:0@SZ"}""",
                """
        Mar  1 10:00:00 web caddy[7]: {"ts":@S,"client":"@C","method":"@M","url":"@U","status":@R,"size":@B}""",
                """
        @C:5000@S [11/Mar/2024:10:00:0@S.000] in~ out/<NOSRV> 0/-1/1/2/+3 @R +@B - - ---- 1/1/0/0/0 0/0 {v|A B} {}
         "@M @U HTTP/1.1\"""",
                """
        [steam] @C / 10.0.0.1, 10.0.0.2 - - [11/Mar/2024:10:00:0@S +0000] "@M @U HTTP/1.1" @R @B
         "-" "A" "HIT" "cdn@S" "-\"""",
                """
        h2 2024-03-11T10:00:0@S.5Z app/a/1 @C:500@S - -1 -1 -1 @R - 34 @B "@M https://v:443@U HTTP/2.0" "A B" - -""",
                """
        2024-03-11T10:00:0@S.5Z classic @C:500@S 10.0.0.1:80 0.1 0.1 0.1 @R @R 0 @B
         "@M http://v:80@U HTTP/1.1" "A" - -""",
                """
        79a5 films [11/Mar/2024:10:00:0@S +0000] @C - 3E5@S REST.@M.OBJECT @U
         "@M /x?Signature=@S HTTP/1.1" @R - @B @B 7 6 "-" "A B" -""",
                "<134>1 2024-03-11T10:00:00Z web nginx 7 - - " + COMBINED,
                "2024-03-11T10:00:00.123456+00:00 web nginx[@S]: " + COMBINED,
                "2024-03-11T10:00:00.1Z stdout F " + COMBINED,
                "web-1  | " + COMBINED,
                "[pod/nginx-@S/nginx] " + COMBINED,
                "2024-03-11T10:00:0@S.1Z " + COMBINED,
                "@C 10.0.0.@S - - [11/Mar/2024:10:00:0@S +0000] \"@M @U HTTP/1.1\" @R @B",
                "@C - john doe [11/Mar/2024:10:00:0@S +0000] \"@M @U HTTP/1.1\" @R @B",
                "{\"log\":\"@C - - [11/Mar/2024:10:00:0@S +0000] \\\"@M @U HTTP/1.1\\\" @R @B\\n\","
                        + "\"stream\":\"stdout\"}",
                "{\"host\":\"web-@S\",\"ip\":\"@C\",\"verb\":\"@M\",\"uri\":\"@U\",\"status\":@R,\"size\":@B,\"ts\":@S}"
            })
    void everyKindOfLogGivesTheSameRequests(String template) throws IOException {
        assertThat(fixture.read(log(template))).isEqualTo(REQUESTS);
        assertThat(fixture.noted())
                .contains("1 row: other method", "1 row: other status")
                .doesNotContain("malformed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '`', textBlock = """
        $time_iso8601|$remote_addr|$request|$status|$bytes_sent ~ 2024-03-11T10:00:0@S+01:00|@C|@M @U HTTP/1.1|@R|@B
        $time_local $request $http_user_agent ($status) $remote_addr:$remote_port ${body_bytes_sent}B ~ \
        11/Mar/2024:10:00:0@S +0000 @M @U HTTP/1.1 A B (@R) @C:8@S @BB
        $msec $upstream_addr $remote_addr $request_method $scheme://$host$uri$is_args$args $status \
            $body_bytes_sent ~ 170000000@S.000 10.0.0.1:80, 10.0.0.2:80 @C @M https://v@U @R @B
        log_format main '$remote_addr [$time_local] ' '"$request" $status $body_bytes_sent'; ~ \
        @C [11/Mar/2024:10:00:0@S +0000] "@M @U HTTP/1.1" @R @B
        """)
    void aUsersOwnFormatIsRead(String format, String template) throws IOException {
        assertThat(fixture.read(log(template), "workload.log-format=" + format)).isEqualTo(REQUESTS);
    }

    @Test
    void anyJsonIsReadThroughDottedPaths() throws IOException {
        byte[] log =
                log("{\"a\":{\"t\":@S,\"who\":\"@C\"},\"b\":{\"what\":[\"@U\"],\"n\":@B,\"ok\":@R},\"verb\":\"@M\"}");

        assertThat(fixture.read(log, "workload.columns={time=a.t, video=b.what, size=b.n, client=a.who, status=b.ok}"))
                .isEqualTo(REQUESTS);
        assertThatThrownBy(() -> fixture.read(log)).hasMessageContaining("It has: a.t, a.who, b.what, b.n, b.ok, verb");
        assertThatThrownBy(() -> fixture.read(log, "workload.columns={video=b.what, size=b.m}"))
                .hasMessageContaining("no column is called 'b.m'");
    }

    @Test
    void anUnknownWebLogIsRefusedWithAFormatThatReadsIt() throws IOException {
        byte[] log = log("@C - - [11/Mar/2024:10:00:0@S +0000] a.example \"@M @U HTTP/1.1\" @R @B \"-\" \"A B\"");
        String message = catchThrowable(() -> fixture.read(log)).getMessage();
        String format = message.replaceFirst("(?s).*--log-format '(.*)'.*", "$1");

        assertThat(fixture.read(log, "workload.log-format=" + format)).isEqualTo(REQUESTS);
    }

    @Test
    void aFieldWhoseValuesDoNotFitItsNameIsNotRead() throws IOException {
        byte[] log = log("{\"ts\":@S,\"ip\":\"@C\",\"request\":\"r@S\",\"uri\":\"@U\",\"status\":\"HIT\",\"code\":@R,"
                + "\"method\":\"@M\",\"size\":@B,\"host\":\"web-@S\"}");

        assertThat(fixture.read(log)).isEqualTo(REQUESTS);
        assertThat(fixture.noted()).contains("--columns host=host makes it one");
        assertThat(fixture.read(log, "workload.columns.host=host")).endsWith("2000000 2 5 1");
    }

    @Test
    void aSecondNumberAfterTheStatusIsNoted() throws IOException {
        fixture.read(log(COMBINED.replace("@B", "306 @B")));

        assertThat(fixture.noted()).contains("two numbers after the status");
    }

    @Test
    void aMessageThatNamesAUrlButHasNoStatusIsNotARequest() throws IOException {
        String log = "{\"ts\":1,\"file\":\"/conf\"} / {\"ts\":2,\"uri\":\"/a\",\"status\":200} / "
                + "{\"ts\":3,\"uri\":\"/a\"}";

        assertThat(fixture.read(log, "workload.size=1")).hasSize(1);
        assertThat(fixture.noted()).contains("video=uri", "2 rows: not a request");
    }

    @Test
    void aServersOwnMessagesAreNotRequests() throws IOException {
        String log = "{\"ts\":1,\"msg\":\"starting\"} / {\"ts\":1,\"msg\":\"listening\"} / "
                + "{\"ts\":2,\"uri\":\"/a\",\"size\":5}";

        assertThat(fixture.read(log)).containsExactly("0 0 5 -1");
        assertThat(fixture.noted()).contains("2 rows: not a request");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        workload.where=url=/a                | 2
        workload.where=url=*b=*              | 1
        workload.where=client!=192.0.2.1     | 2
        workload.where=http_user_agent=A B   | 3
        workload.where=status=200,404        | 4
        workload.where=status!=404           | 3
        workload.where=method=POST           | 1
        workload.where=["url=/a", "6=200", "remote_addr=2001:*"] | 1
        """)
    void rowsCanBeChosenByAnyField(String condition, int requests) throws IOException {
        assertThat(fixture.read(log(COMBINED), condition)).hasSize(requests);
    }

    @Test
    void aConditionOnAFieldThatNoLineHasIsRefused() {
        assertThatThrownBy(() -> fixture.read(log(COMBINED), "workload.where=colour!=red"))
                .hasMessageContaining("no column is called 'colour'");
    }

    @Test
    void aQuotedW3cFieldMayHoldBlanksAndQuotes() throws IOException {
        String log = "#Fields: time cs(User-Agent) cs-uri-stem sc-status sc-bytes / 10:00:00 \"a \"\"b\"\" "
                + "c\" \"/a b\" 200 5 / "
                + "10:00:01 \"open /c 200 6 / 10:00:02 not quoted /c 200 6";

        assertThat(fixture.read(log)).containsExactly("0 0 5 -1", "1000000 1 6 -1");
        assertThat(fixture.noted()).contains("1 row: malformed, the first on line 4: expected a status");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        50 2 0 0 / 51 1 0 1                                    | 0 0 512 -1,1000000 1 512 -1,2000000 1 512 -1
        0,a,b,3,5,7,get,0 / 1,c,1,9,7,set,60 / 2,a,b,3,5,8,gets,0 | 0 0 8 0,2000000 0 8 1
        128166372000000000,hm,0,Read,512,4096,9 / 128166372005000000,hm,0,Write,0,512,9 / \
        128166372010000000,hm,1,Read,512,4096,9                | 0 0 4096 -1,1000000 1 4096 -1
        7,a,1,GET,2,5,1,0 / 8,b,1,SET,1,6,0,60                 | 0 0 5 -1,0 0 5 -1
            50 1 3 0 / 7 1 3 1 / 50 1 3 2                          | 0 0 512 -1,1000000 1 512 -1,2000000 0 512 -1
            key,op,size,op_count,key_size / a,GET,5,2,1 / b,SET,6,1,1 / c,GET,0,1,1 | 0 0 5 -1,0 0 5 -1
        0 -17 jpeg 500 1.5E-4 / 1 42 svg+xml 600 0.2 / 1 -17 jpeg 500 0.1 | \
            0 0 500 -1,1000000 1 600 -1,1000000 0 500 -1
        relative_unix,hashed_host_path_query,response_size,time_firstbyte / 0,-17,500,0.1 | 0 0 500 -1
        """)
    void thePublicTracesAreRecognised(String trace, String requests) throws IOException {
        assertThat(fixture.read(trace)).containsExactly(requests.split(","));
    }

    @Test
    void theStarsOfALirsTraceAreNotRequests() throws IOException {
        assertThat(fixture.read("7 / * / 8 / * / 7", "workload.size=1"))
                .containsExactly("0 0 1 -1", "1000000 1 1 -1", "2000000 0 1 -1");
    }

    @Test
    void optionalSizesLeaveOutEmptyResponsesUnlessAllAreEmpty() throws IOException {
        String optional = "workload.size=optional";

        assertThat(fixture.read("time,video,size / 0,a,- / 1,b,6", optional)).containsExactly("0 0 6 -1");
        assertThat(fixture.read("time,video,size / 0,a,- / 1,b,-", optional))
                .containsExactly("0 0 1 -1", "1000000 1 1 -1");
        assertThatThrownBy(() -> fixture.read("time,video,size / 0,a,-")).hasMessageContaining("has no sizes");
    }
}
