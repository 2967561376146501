package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** Headless Chromium, which notes every error and every request of the pages that it opens. */
final class Browser implements AutoCloseable {
    private final ChromeDriver chromium;

    Browser() {
        LoggingPreferences logs = new LoggingPreferences();
        logs.enable(LogType.BROWSER, Level.WARNING);
        logs.enable(LogType.PERFORMANCE, Level.ALL);
        ChromeOptions options = new ChromeOptions()
                .setBinary(ExternalTools.program("chromium").toFile())
                .addArguments(
                        "--headless", "--disable-gpu", "--disable-quic", "--disable-dev-shm-usage", "--no-first-run")
                .addArguments("--disable-background-networking", "--disable-component-update", "--disable-sync")
                .addArguments("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1280,1000");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability(ChromeOptions.LOGGING_PREFS, logs);
        chromium = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(
                                ExternalTools.program("chromedriver").toFile())
                        .build(),
                options);
    }

    void open(String url) {
        chromium.get(url);
    }

    String text(String selector) {
        return chromium.findElement(By.cssSelector(selector)).getText();
    }

    void awaitText(String selector, Predicate<String> condition) {
        await().atMost(Duration.ofMinutes(1)).until(() -> text(selector), condition);
    }

    int count(String selector) {
        return chromium.findElements(By.cssSelector(selector)).size();
    }

    /** Returns the value of a JavaScript expression in the open page, as maps, lists, numbers and strings. */
    Object evaluate(String expression) {
        return chromium.executeScript("return " + expression);
    }

    void press(String button) {
        chromium.findElement(By.xpath("//button[text()='" + button + "']")).click();
    }

    void choose(String option) {
        chromium.findElement(By.xpath("//option[text()='" + option + "']")).click();
    }

    void assertNoErrorAndNoRequestBeyond(String origin) throws IOException {
        assertThat(chromium.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
        List<String> urls = new ArrayList<>();
        for (LogEntry entry : chromium.manage().logs().get(LogType.PERFORMANCE)) {
            JsonNode event = new ObjectMapper().readTree(entry.getMessage()).get("message");
            if (event.get("method").asText().equals("Network.requestWillBeSent")
                    && event.at("/params/documentURL").asText().startsWith(origin)) {
                urls.add(event.at("/params/request/url").asText());
            }
        }
        assertThat(urls).isNotEmpty().allMatch(url -> url.startsWith(origin) || url.startsWith("data:"));
    }

    @Override
    public void close() {
        chromium.quit();
    }
}
