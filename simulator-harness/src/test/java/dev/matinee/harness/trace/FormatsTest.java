package dev.matinee.harness.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** Tests that access logs, binary records and compressed files are detected and read with no format given. */
class FormatsTest {
    /** The requests that each of the logs holds, in the form that {@link TraceFixture} returns. */
    private static final List<String> REQUESTS = List.of("0 0 5368709120 0", "1000000 1 6 1");

    @TempDir
    Path folder;

    private TraceFixture fixture;

    @BeforeEach
    void createFixture() {
        fixture = new TraceFixture(folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"""
        x - - [17/May/2015:10:05:03 +0000] "GET /a?b=1 HTTP/1.1" 200 5368709120
        y - me [17/May/2015:12:05:04 +0200] "GET /a?b=2 HTTP/2.0" 206 6 "-" "Agent \\" 200 7"
        y - - [17/May/2015:10:05:05 +0000] "POST /a HTTP/1.1" 200 6
        y - - [17/May/2015:10:05:05 +0000] "GET /a HTTP/1.1" 404 6
        y - - [17/May/2015:10:05:05 +0000] "GET /a HTTP/1.1" 200 -
        y - - [17/May/2015:10:0
        """, """
        1286536309.586    921 x TCP_MISS/200 5368709120 GET http://h/a?b=1 - DIRECT/h video/mp4
        1286536310.586      1 y TCP_HIT/206 6 GET http://h/a?b=2 - NONE/- video/mp4
        1286536311.000      1 y TCP_TUNNEL/200 6 CONNECT h:443 - DIRECT/h -
        1286536311.000      1 y TCP_DENIED/403 6 GET http://h/a - NONE/- text/html
        1286536311.000      1 y TCP_MISS/200 0 GET http://h/a - DIRECT/h -
        1286536311.000      1 y TCP_M
        """, """
        #Version: 1.0
        #Fields: date time sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs-uri-query
        2019-12-04\t21:02:31\t5368709120\tx\tGET\th\t/a\t200\tb=1
        2019-12-04\t21:02:32\t6\ty\tGET\th\t/a\t206\tb=2
        2019-12-04\t21:02:33\t6\ty\tHEAD\th\t/a\t200\t-
        #Fields: date time cs-uri-stem sc-status sc-bytes
        2019-12-04 21:02:33 /a 502 6
        2019-12-04 21:02:33 /a 200 0
        2019-12-04 21:0
        """})
    void onlySuccessfulGetsWithABodyAreRequests(String log) throws IOException {
        assertThat(fixture.read(log)).isEqualTo(REQUESTS);

        assertThat(fixture.noted())
                .contains(
                        "1 row: other method",
                        "1 row: other status",
                        "1 row: no size",
                        "1 row: malformed",
                        "1 of its responses are parts");
    }

    @Test
    void aForwardedForListIsNotMistakenForAVirtualHost() throws IOException {
        assertThat(fixture.read("""
    x, 10.0.0.1 - - [17/May/2015:10:05:03 +0000] "GET /a HTTP/1.1" 200 6
    y, 10.0.0.2, 10.0.0.1 - - [17/May/2015:10:05:04 +0000] "GET /a HTTP/1.1" 200 6
    other:80 x - - [17/May/2015:10:05:05 +0000] "GET /a HTTP/1.1" 200 6
    """)).containsExactly("0 0 6 0", "1000000 0 6 1", "2000000 1 6 0");
    }

    /** Returns two oracleGeneral records whose sizes would be negative if they were read as signed. */
    private static byte[] records() {
        return ByteBuffer.allocate(48)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(7)
                .putLong(-5)
                .putInt(1 << 31)
                .putLong(2)
                .putInt(9)
                .putLong(-5)
                .putInt(-1)
                .putLong(-1)
                .array();
    }

    @Test
    void oracleGeneralTimesAndSizesAreUnsigned() throws IOException {
        assertThat(fixture.read(records())).containsExactly("0 0 2147483648 -1", "2000000 0 4294967295 -1");
    }

    @Test
    void aRecordThatIsCutShortAndAnyOtherBinaryAreRefused() {
        assertThatThrownBy(() -> fixture.read(Arrays.copyOf(records(), 40)))
                .hasMessageContaining("is truncated: record 2");
        byte[] noise = new byte[4800];
        new Random(1).nextBytes(noise);
        assertThatThrownBy(() -> fixture.read(noise))
                .hasMessageContaining("is binary")
                .hasMessageNotContaining("oracleGeneral");
    }

    @Test
    void anArrayOfSmallNumbersIsNotTakenForOracleGeneral() {
        ByteBuffer numbers = ByteBuffer.allocate(4800).order(ByteOrder.LITTLE_ENDIAN);
        new Random(1).longs(600, 1, 100_000).forEach(numbers::putLong);

        assertThatThrownBy(() -> fixture.read(numbers.array(), "workload.size=1"))
                .hasMessageContaining("is binary");
    }

    @Test
    void zeroBytesInALogAreNamedAsTheCause() {
        assertThatThrownBy(() -> fixture.read("\0\0\0\0" + TraceTest.CLEAN))
                .hasMessageContaining("text with zero bytes");
    }

    @Test
    void aJsonArrayIsRefusedWithAWayToConvertIt() {
        assertThatThrownBy(() -> fixture.read("[ / {\"time\":1,\"url\":\"/a\"}, / {\"time\":2,\"url\":\"/a\"} / ]"))
                .hasMessageContaining("jq -c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd", "xz", "bzip2"})
    void compressedFilesAreReadWholeOrRefused(String kind) throws IOException {
        ByteArrayOutputStream twoMembers = new ByteArrayOutputStream();
        twoMembers.write(compressed(kind, TraceTest.CLEAN.substring(0, 30).getBytes(StandardCharsets.UTF_8)));
        twoMembers.write(compressed(kind, TraceTest.CLEAN.substring(30).getBytes(StandardCharsets.UTF_8)));
        byte[] whole = twoMembers.toByteArray();

        assertThat(fixture.read(whole)).isEqualTo(TraceTest.REQUESTS);
        assertThat(fixture.read(compressed(kind, records()))).hasSize(2);
        assertThatThrownBy(() -> fixture.read(Arrays.copyOf(whole, whole.length - 3)))
                .hasMessageContaining("is truncated or damaged");
    }

    private static byte[] compressed(String kind, byte[] content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = switch (kind) {
            case "gzip" -> new GZIPOutputStream(bytes);
            case "zstd" -> new ZstdOutputStream(bytes);
            case "bzip2" -> new BZip2CompressorOutputStream(bytes, 1);
            default -> new XZOutputStream(bytes, new LZMA2Options(0));
        }) {
            out.write(content);
        }
        return bytes.toByteArray();
    }

    @Test
    void severalFilesAreOneTraceInTimeOrder() throws IOException {
        Path older = Files.writeString(folder.resolve("older.tsv"), "0\ta\t5\tx\n1.5\tb\t6\ty\n");
        String files = "workload.trace=[\"" + folder.resolve("log.csv") + "\", \"" + older + "\"]";

        assertThat(fixture.read("time,video,size,client / 2,a,5,y", files)).isEqualTo(TraceTest.REQUESTS);
    }
}
