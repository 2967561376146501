package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matinee.cli.ServeProcess.Proxy;
import dev.matinee.proxy.server.HttpTestClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * hls.js in Chromium plays a film that ffmpeg made, through three proxies, while a peer that holds its segments is
 * killed.
 */
class HlsPlaybackIT {
    /** Each segment lasts a second. */
    private static final int SEGMENTS = 16;

    /** The third proxy holds the segments from this one on. Of the earlier ones, the only copy dies with the peer. */
    private static final int FIRST_SPARE = 12;

    private static final int FRAMES_PER_SECOND = 24;
    private static final String FROM_PEER = "matinee; fwd=miss; detail=peer";
    private static final String FROM_ORIGIN = "matinee; fwd=miss";

    @TempDir
    Path folder;

    /**
     * What the page reports of its player.
     *
     * @param requested the numbers of the segments that it has asked for, in order
     * @param cacheStatuses the {@code Cache-Status} of each segment that has arrived, by its number
     */
    record Playback(
            double seconds,
            boolean ended,
            int frames,
            List<Integer> requested,
            List<String> cacheStatuses,
            List<String> errors) {}

    @BeforeEach
    void makeFilmAndPage() throws IOException {
        Ffmpeg.run(
                folder,
                "-f lavfi -i testsrc2=size=320x180:rate=" + FRAMES_PER_SECOND + ":duration=" + SEGMENTS
                        + " -c:v libx264 -preset ultrafast -b:v 300k -g " + FRAMES_PER_SECOND
                        + " -f hls -hls_time 1 -hls_playlist_type vod film.m3u8");
        copyResource("/hls-player.html");
        copyResource("/META-INF/resources/webjars/hls.js/1.4.12/dist/hls.min.js");
    }

    private void copyResource(String name) throws IOException {
        try (InputStream resource = HlsPlaybackIT.class.getResourceAsStream(name)) {
            Files.copy(resource, folder.resolve(name.substring(name.lastIndexOf('/') + 1)));
        }
    }

    @Test
    void aFilmPlaysToItsEndWhileThePeerThatHoldsItIsKilled() throws IOException {
        try (NginxOrigin origin = new NginxOrigin(folder);
                ServeProcess serve = new ServeProcess(origin.url(), folder.resolve("cache"), 3);
                Browser browser = new Browser()) {
            List<Proxy> proxies = serve.awaitProxies();
            Proxy holder = proxies.get(0);
            Proxy viewed = proxies.get(1);
            Proxy spare = proxies.get(2);
            origin.assertRunning();
            load(holder, 0);
            load(spare, FIRST_SPARE);
            int requestsToLoad = origin.requestedPaths().size();

            browser.open(viewed.url() + "/hls-player.html");
            Playback before = awaitPlayback(browser, playback -> playback.seconds() > 1);
            assertThat(before.cacheStatuses()).isNotEmpty().containsOnly(FROM_PEER);
            assertThat(spare.metric("matinee_lent_bytes_total")).isZero();

            int firstAfterKill;
            Playback after;
            try (FileChannel cacheMarker =
                    FileChannel.open(folder.resolve("cache/proxy-1/matinee-cache"), StandardOpenOption.WRITE)) {
                holder.process().destroyForcibly();
                // The command restarts a proxy that has died, but none can start while its cache is locked.
                cacheMarker.lock();
                firstAfterKill = playbackIn(browser).requested().size();
                after = playToEndOnceDeathIsNoticed(browser, viewed);
            }

            assertThat(firstAfterKill).as("the first segment after the kill").isLessThan(FIRST_SPARE);
            assertWholeFilmPlayed(after);
            assertThat(after.cacheStatuses().subList(firstAfterKill, FIRST_SPARE))
                    .containsOnly(FROM_ORIGIN);
            assertThat(after.cacheStatuses().subList(FIRST_SPARE, SEGMENTS)).containsOnly(FROM_PEER);
            assertThat(spare.metric("matinee_lent_bytes_total")).isPositive();
            assertThat(origin.requestedPaths().stream().skip(requestsToLoad))
                    .containsAll(segmentPaths(firstAfterKill, FIRST_SPARE))
                    .doesNotContainAnyElementsOf(
                            segmentPaths(0, before.cacheStatuses().size()))
                    .doesNotContainAnyElementsOf(segmentPaths(FIRST_SPARE, SEGMENTS));
            browser.assertNoErrorAndNoRequestBeyond(viewed.url());
        }
    }

    /** Until the proxy has noticed the death, it may ask the dead peer for a segment that the spare one has too. */
    private static Playback playToEndOnceDeathIsNoticed(Browser browser, Proxy viewed) {
        await().until(() -> viewed.metric("matinee_peers_up") == 1);
        browser.evaluate("video.playbackRate = 4");
        return awaitPlayback(browser, Playback::ended);
    }

    private static void assertWholeFilmPlayed(Playback playback) {
        assertThat(playback.seconds()).isCloseTo(SEGMENTS, within(0.1));
        assertThat(playback.frames()).isEqualTo(SEGMENTS * FRAMES_PER_SECOND);
        assertThat(playback.requested())
                .isEqualTo(IntStream.range(0, SEGMENTS).boxed().toList());
    }

    /** Has the proxy hold the segments from this one to the last. */
    private void load(Proxy proxy, int firstSegment) throws IOException {
        for (String path : segmentPaths(firstSegment, SEGMENTS)) {
            assertThat(HttpTestClient.get(proxy.url() + path).body())
                    .isEqualTo(Files.readAllBytes(folder.resolve(path.substring(1))));
        }
    }

    private static List<String> segmentPaths(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(segment -> "/film" + segment + ".ts")
                .toList();
    }

    /** An error of the player ends the wait at once, and fails the test. */
    private static Playback awaitPlayback(Browser browser, Predicate<Playback> condition) {
        Playback playback = await().atMost(Duration.ofMinutes(1))
                .until(
                        () -> playbackIn(browser),
                        condition.or(now -> !now.errors().isEmpty()));
        assertThat(playback.errors()).isEmpty();
        return playback;
    }

    private static Playback playbackIn(Browser browser) {
        return new ObjectMapper().convertValue(browser.evaluate("playback()"), Playback.class);
    }
}
