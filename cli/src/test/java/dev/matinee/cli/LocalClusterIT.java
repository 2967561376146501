package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matinee.harness.library.Experiment;
import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.transport.Endpoint;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A cluster that stays up between commands. The tests share one, so those that end a node come last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LocalClusterIT {
    @TempDir
    static Path folder;

    @BeforeAll
    static void startCluster() {
        Invocation up = cluster("up", "--jvms", "2");

        assertThat(up.status()).as(up.err()).isZero();
        assertThat(up.err()).contains("survives the loss of node 2, but not that of node 1");
    }

    @AfterAll
    static void endCluster() {
        assertThat(cluster("down").status()).isZero();
    }

    @Test
    @Order(1)
    void servesRunsAndPagesAndCanBePaused() throws Exception {
        assertThat(cluster("up").err()).contains("a cluster is up already");
        String url = baseUrlOf(1);

        for (String protocol : List.of("directory", "interval")) {
            List<String> run = new ArrayList<>(List.of("run", Invocation.conf(protocol), "--json", "--set=warm-up=0"));
            run.addAll(List.of("--set=duration=5m", "--set=network.latency=0"));
            JsonNode virtual = Invocation.of(run.toArray(String[]::new)).json();
            run.addAll(List.of("--live", "--attach", "--dir", folder.toString()));
            JsonNode live = Invocation.of(run.toArray(String[]::new)).json();
            assertThat(live.at("/runs/0/metrics")).isEqualTo(virtual.at("/runs/0/metrics"));
            assertThat(live.at("/runs/0/wire/driver_bytes").asLong()).isPositive();
        }
        assertThat(cluster("status").out()).contains(url + "/").doesNotContain("/status");
        assertThat(cluster("balance").err()).contains("no run is under way");
        assertThat(fetch(url + "/health", "GET").statusCode()).isEqualTo(200);
        assertThat(fetch(url + "/metrics", "GET").body())
                .contains("matinee_members 2.0")
                .containsPattern("matinee_steps_total [1-9]");
        assertThat(fetch(url + "/status", "POST").statusCode()).isEqualTo(405);

        Experiment crash =
                Experiment.parse("servers.count = 2, duration = 10m, script = [{ at = 5m, leave = proxy-2 }]");
        assertThat(crash.runAttached(folder).get(0).failovers()).singleElement().satisfies(failover -> {
            assertThat(failover.servers()).containsExactly("proxy-2");
            assertThat(failover.costs()).containsKey("unanswered");
        });

        cluster("pause", "2");
        assertThat(states()).containsExactly("up", "paused");
        cluster("resume", "2");
    }

    @Test
    @Order(2)
    void aNodeOfAnotherClusterOrAnotherBuildIsRefusedBeforeTheRun(@TempDir Path patch) throws Exception {
        String member =
                cluster("status", "--json").json().at("/nodes/0/address").asText();
        ProcessBuilder otherBuild = ChildProcess.matinee("node", "--port=0", "--http-port=0");
        Files.writeString(
                Files.createDirectories(patch.resolve("dev/matinee/core")).resolve("Extra.class"), "");
        int classPath = otherBuild.command().indexOf("-cp") + 1;
        otherBuild.command().set(classPath, otherBuild.command().get(classPath) + File.pathSeparator + patch);
        Map<String, ProcessBuilder> strangersByCause = Map.of(
                "are in two different clusters",
                ChildProcess.matinee("node", "--port=0", "--http-port=0"),
                "runs another build",
                otherBuild);

        for (String cause : strangersByCause.keySet()) {
            try (ChildProcess stranger = new ChildProcess(strangersByCause.get(cause))) {
                String address = Endpoint.hostAndPort(stranger.awaitLine(ClusterNode.LISTENING));

                Invocation run =
                        Invocation.of("run", Invocation.conf("directory"), "--live", "--nodes", member + "," + address);

                assertThat(run.status()).isEqualTo(2);
                assertThat(run.err()).contains(address, cause);
                assertThat(run.out()).isEmpty();
            }
        }
    }

    @Test
    @Order(3)
    void aRollingRestartUnderLoadReplacesEveryJvmAndEndsEvenlySpread() throws Exception {
        List<String> pids = cluster("status", "--json").json().findValuesAsText("pid");
        try (ChildProcess driver = new ChildProcess(endlessRun())) {
            await().atMost(Duration.ofMinutes(2)).until(() -> serverCounts().equals(List.of(3, 3)));

            assertThat(cluster("restart").status()).isZero();

            assertThat(serverCounts()).containsExactly(3, 3);
            assertThat(cluster("status", "--json").json().findValuesAsText("pid"))
                    .doesNotContainAnyElementsOf(pids);
            cluster("add");
            assertThat(cluster("balance").status()).isZero();
            assertThat(serverCounts()).containsExactly(2, 2, 2);
            assertThat(cluster("drain", "3").status()).isZero();
            assertThat(serverCounts()).containsExactly(3, 3, 0);
            assertThat(states()).containsExactly("up", "up", "ended");
            assertThat(driver.handle().isAlive()).isTrue();

            // A node that merely stops hearing from its driver keeps the servers for a minute.
            driver.handle().destroy();
            await().atMost(Duration.ofSeconds(45)).until(() -> serverCounts().equals(List.of(0, 0, 0)));
        }
    }

    private static List<Integer> serverCounts() throws IOException {
        return cluster("status", "--json").json().findValues("servers").stream()
                .map(JsonNode::size)
                .toList();
    }

    private static String baseUrlOf(int node) throws IOException {
        JsonNode status = cluster("status", "--json").json().at("/nodes/" + node);
        assertThat(status.get("status_url").asText())
                .isEqualTo(status.get("page_url").asText() + "status");
        return status.get("status_url").asText().replace("/status", "");
    }

    private static ProcessBuilder endlessRun() {
        return ChildProcess.matinee(
                "run",
                Invocation.conf("failover"),
                "--set=script=[]",
                "--set=duration=10m",
                "--live",
                "--attach",
                "--dir",
                folder.toString());
    }

    @Test
    @Order(4)
    void aKilledNodeShowsOnThePageAndCostsAScriptOnlyItsOwnServers() throws Exception {
        String url = baseUrlOf(0);
        script(
                "servers.count = 2",
                "store.policy = lru",
                "---",
                "quietly request proxy-1 video=1 size=4",
                "request proxy-2 video=2 size=4");
        assertThat(serverCounts()).containsExactly(1, 1, 0);
        assertThat(script("messages").out()).contains("1: proxy-2 -> proxy-1 Update");
        assertThat(script("servers.count = 3", "---").err()).contains("with other settings");

        try (ChildProcess driver = new ChildProcess(endlessRun());
                Browser browser = new Browser()) {
            browser.open(url + "/");
            browser.awaitText(
                    "#servers", text -> text.contains("proxy-1") && text.contains("proxy-6") && text.contains("100%"));
            driver.handle().destroyForcibly();
            assertThat(browser.count("#rates svg path")).isPositive();

            cluster("kill", "2");
            browser.awaitText("#events", text -> text.contains("is unreachable") || text.contains("was removed"));

            browser.assertNoErrorAndNoRequestBeyond(url);
        }
        assertThat(states().get(1)).isEqualTo("ended");
        assertThat(cluster("kill", "2").err()).contains("node 2 is not running");

        assertThat(script("request proxy-1 video=1", "request proxy-2 video=2").out())
                .contains(
                        "proxy-2 was lost with its JVM",
                        "requestId=3 outcome=DIRECT_HIT",
                        "requestId=4 outcome=DOWNLOAD_HOME");
        assertThat(script("request proxy-2 video=2").out())
                .contains("requestId=5 outcome=DIRECT_HIT")
                .doesNotContain("was lost");
        script("clear");
        assertThat(script("levels").out()).contains("{}");
    }

    private static Invocation script(String... lines) throws IOException {
        Path file = Files.write(folder.resolve("commands.txt"), List.of(lines));
        return Invocation.of("script", file.toString(), "--attach", "--dir", folder.toString());
    }

    @Test
    void aProcessThatIsNoLongerOurNodeIsNeverSignalled(@TempDir Path stale) throws Exception {
        Process stranger = new ProcessBuilder("sh", "-c", "read unused").start();
        try {
            Files.writeString(stale.resolve("node-1.properties"), "format=1\ntoken=stale-token\npid=" + stranger.pid());

            assertThat(clusterIn(stale, "kill", "1").status()).isEqualTo(2);
            assertThat(clusterIn(stale, "pause", "1").status()).isEqualTo(2);
            assertThat(clusterIn(stale, "down").status()).isZero();
            assertThat(stranger.isAlive()).isTrue();
        } finally {
            stranger.destroyForcibly();
        }
    }

    private List<String> states() throws IOException {
        return cluster("status", "--json").json().findValuesAsText("state");
    }

    private static Invocation cluster(String... args) {
        return clusterIn(folder, args);
    }

    private static Invocation clusterIn(Path records, String... args) {
        return Invocation.of(Stream.of(Stream.of("cluster"), Stream.of(args), Stream.of("--dir", records.toString()))
                .flatMap(words -> words)
                .toArray(String[]::new));
    }

    private static HttpResponse<String> fetch(String url, String method) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .build();
        return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    }
}
