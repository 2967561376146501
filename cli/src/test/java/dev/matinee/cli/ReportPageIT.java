package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The report of a study, opened in a real browser. */
class ReportPageIT {
    @Test
    void thePageDrawsEveryChartOfflineAndShowsNamesAsText(@TempDir Path folder) throws IOException {
        assertThat(ReportTest.report(folder).status()).isZero();
        String page = folder.resolve("out/report.html").toUri().toString();

        try (Browser browser = new Browser()) {
            browser.open(page);
            browser.choose("icp, 4");
            browser.choose("false_misses");

            assertThat(browser.text("h1")).isEqualTo(ReportTest.ODD_NAME);
            assertThat(browser.count("img")).isZero();
            assertThat(browser.count("figure svg"))
                    .isEqualTo(browser.count("figure"))
                    .isGreaterThan(12);
            assertThat(browser.text("body"))
                    .contains(
                            "Messages between servers",
                            "crash proxy-2",
                            "time_to_detect_s",
                            ": peer_hit",
                            "query_reply, ",
                            "--repeat 2");
            browser.assertNoErrorAndNoRequestBeyond(page);
            assertDrawsWhatViewersSaw(browser, folder.resolve("premiere"));
            assertPlaysALesson(browser, folder.resolve("lesson"));
        }
    }

    private static void assertDrawsWhatViewersSaw(Browser browser, Path out) throws IOException {
        assertThat(Invocation.of("run", Invocation.conf("premiere"), "--out", out.toString())
                        .status())
                .isZero();
        String page = out.resolve("report.html").toUri().toString();
        browser.open(page);
        assertThat(browser.text("body"))
                .contains(
                        "Viewers who are stalled",
                        "Mean bit rate played",
                        "worst hit by crash proxy-2",
                        "extra_stall_s");
        assertThat(browser.count(".animation .faulty")).isZero();
        slideTo(browser, "slider.max");
        assertThat(browser.text(".animation .command")).isEqualTo("crash proxy-2");
        assertThat(browser.text(".animation .faulty")).startsWith("proxy-2");
        browser.assertNoErrorAndNoRequestBeyond(page);
    }

    private static void slideTo(Browser browser, String position) {
        browser.evaluate("[document.querySelector('.animation input')].forEach((slider) => { slider.value = " + position
                + "; slider.oninput(); })");
    }

    private static void assertPlaysALesson(Browser browser, Path out) throws IOException {
        String lesson = Invocation.ROOT.resolve("conf/scripts/directory.txt").toString();
        assertThat(Invocation.of("script", lesson, "--out", out.toString()).status())
                .isZero();
        String page = out.resolve("report.html").toUri().toString();
        browser.open(page);
        IntStream.range(0, 5).forEach(step -> browser.press("Step"));
        assertThat(browser.text(".animation .note")).contains("Nobody has video 7");
        assertThat(browser.text(".animation .event")).startsWith("proxy-1 sends to proxy-3: Update");
        assertThat(browser.count(".animation .message")).isEqualTo(2);
        assertThat(browser.text(".animation .active")).contains("proxy-1", "holds 7:4000000");
        browser.press("Back");
        assertThat(browser.count(".animation .message")).isEqualTo(1);
        browser.choose("fast");
        browser.press("Play");
        browser.awaitText(".animation .note", text -> text.contains("is lost"));
        browser.press("Pause");
        slideTo(browser, "slider.max");
        assertThat(browser.text(".animation .command")).isEqualTo("show proxy-1");
        browser.assertNoErrorAndNoRequestBeyond(page);
    }

    @Test
    void thePageOfSizeDrawsTheCurveAndGivesTheAnswer(@TempDir Path folder) throws IOException {
        String trace = Invocation.ROOT.resolve("conf/sample-trace.csv").toString();
        assertThat(Invocation.of("size", trace, "--target", "0.3", "--out", folder.toString())
                        .status())
                .isZero();
        String page = folder.resolve("report.html").toUri().toString();

        try (Browser browser = new Browser()) {
            browser.open(page);

            assertThat(browser.text("figure svg")).contains("byte_hit_ratio", "target 0.3");
            assertThat(browser.text("body")).contains("The least capacity for a byte hit ratio of 0.3 is");
            browser.assertNoErrorAndNoRequestBeyond(page);
        }
    }
}
