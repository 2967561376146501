package dev.matinee.harness.cluster;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import dev.matinee.core.BadInputException;
import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.process.JvmLauncher;
import dev.matinee.node.process.ProcessSignals;
import dev.matinee.node.status.StatusServer;
import dev.matinee.node.transport.BuildId;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * One node of a {@link LocalCluster}, as two files in the cluster's folder describe it. The record, a properties file,
 * identifies the process. The log is the node's own output, which gives its addresses.
 *
 * <p>The operating system reuses process ids. So each node carries a random token on its command line, and a process
 * without that token is never signalled.
 */
public final class LocalNode {
    private static final String FORMAT = "1";
    private static final int HTTP_TIMEOUT_MILLIS = 1000;

    private final Path folder;
    private final int number;
    private final Properties record;

    private LocalNode(Path folder, int number, Properties record) {
        this.folder = folder;
        this.number = number;
        this.record = record;
    }

    static LocalNode start(Path folder, int number, String mainClass, List<String> args) throws IOException {
        LocalNode node = new LocalNode(folder, number, new Properties());
        String token = "-Dmatinee.node=" + UUID.randomUUID();
        long pid = JvmLauncher.forNode(mainClass, args).withOption(token).startDetached(node.log());
        node.record.putAll(Map.of("format", FORMAT, "pid", String.valueOf(pid), "token", token));
        node.save();
        return node;
    }

    static LocalNode load(Path folder, int number) throws IOException {
        LocalNode node = new LocalNode(folder, number, new Properties());
        try (Reader reader = Files.newBufferedReader(node.recordFile())) {
            node.record.load(reader);
        }
        boolean complete = node.record.getProperty("pid", "").matches("\\d{1,18}") && node.record.containsKey("token");
        if (!FORMAT.equals(node.record.getProperty("format")) || !complete) {
            throw new BadInputException(node.recordFile() + ": is not a node record of format " + FORMAT);
        }
        return node;
    }

    /** Replaces the record atomically. A truncated record would leave the node running with no way to find it. */
    private void save() throws IOException {
        Path tempFile = folder.resolve("node-" + number + ".new");
        try (Writer writer = Files.newBufferedWriter(tempFile)) {
            record.store(writer, "A node that 'matinee cluster' started");
        }
        Files.move(tempFile, recordFile(), StandardCopyOption.ATOMIC_MOVE);
    }

    public int number() {
        return number;
    }

    public long pid() {
        return Long.parseLong(record.getProperty("pid"));
    }

    /** Returns the process with the recorded id, if it is running and has this node's token. */
    Optional<ProcessHandle> process() {
        return ProcessHandle.of(pid())
                .filter(process -> process.info().commandLine().orElse("").contains(record.getProperty("token")));
    }

    public boolean isPaused() {
        return process().isPresent() && record.containsKey("paused");
    }

    void setPaused(boolean paused) throws IOException, InterruptedException {
        ProcessSignals.setPaused(process().orElseThrow(this::notRunning).pid(), paused);
        record.compute("paused", (key, old) -> paused ? "true" : null);
        save();
    }

    BadInputException notRunning() {
        return new BadInputException("node " + number + " is not running");
    }

    /** Returns the node's cluster address, or empty if the node has not logged it yet. */
    public Optional<String> address() {
        return findInLog(ClusterNode.LISTENING);
    }

    /** Returns the URL of the node's status pages, or empty if the node has not logged it yet. */
    public Optional<String> url() {
        return findInLog(StatusServer.SERVING);
    }

    /** Returns the rest of the first line of the log that starts with the prefix. */
    private Optional<String> findInLog(String prefix) {
        try (Stream<String> lines = Files.lines(log(), StandardCharsets.ISO_8859_1)) {
            return lines.filter(line -> line.startsWith(prefix))
                    .map(line -> line.substring(prefix.length()))
                    .findFirst();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Returns the JSON of the node's {@code /status} page, or empty if the node does not answer. */
    public Optional<Config> status() {
        if (process().isEmpty() || isPaused() || url().isEmpty()) {
            return Optional.empty();
        }
        try {
            HttpURLConnection connection = (HttpURLConnection)
                    URI.create(url().get() + "/status").toURL().openConnection(Proxy.NO_PROXY);
            connection.setConnectTimeout(HTTP_TIMEOUT_MILLIS);
            connection.setReadTimeout(HTTP_TIMEOUT_MILLIS);
            try (Reader json = new InputStreamReader(connection.getInputStream(), StandardCharsets.UTF_8)) {
                return Optional.of(ConfigFactory.parseReader(
                        json, ConfigParseOptions.defaults().setSyntax(ConfigSyntax.JSON)));
            }
        } catch (IOException | ConfigException e) {
            return Optional.empty();
        }
    }

    /** Returns the node's port for the cluster and that for its pages, as far as it has logged them. */
    List<Integer> ports() {
        return Stream.concat(address().stream(), url().stream())
                .map(location -> URI.create(location).getPort())
                .toList();
    }

    /** Returns the names of the servers that run on the node, which are none if it does not answer. */
    public List<String> servers() {
        return status().map(status -> status.getStringList("servers")).orElse(List.of());
    }

    /** Returns whether the node has no servers for certain: it says so, or it has ended. */
    boolean isIdle() {
        return status().map(status -> status.getStringList("servers").isEmpty())
                .orElse(process().isEmpty());
    }

    long countMembersUp() {
        return status().stream()
                .flatMap(status -> status.getConfigList("members").stream())
                .filter(member -> member.getString("status").equals("up"))
                .count();
    }

    /** Returns the node's {@link BuildId}, or empty if it does not answer or is of a build that has none. */
    Optional<String> build() {
        return status().filter(status -> status.hasPath("build")).map(status -> status.getString("build"));
    }

    boolean isUp() {
        return status().map(status -> status.getBoolean("up")).orElse(false);
    }

    /** Returns "up", "joining", "leaving", "paused", "ended", or "silent" for a running node that does not answer. */
    public String state() {
        if (process().isEmpty() || isPaused()) {
            return isPaused() ? "paused" : "ended";
        }
        return status().map(status -> status.getBoolean("up") ? "up" : transitionOf(status))
                .orElse("silent");
    }

    private static String transitionOf(Config status) {
        boolean isLeaving = status.getConfigList("members").stream()
                .anyMatch(member -> member.getString("address").equals(status.getString("address"))
                        && !member.getString("status").equals("joining"));
        return isLeaving ? "leaving" : "joining";
    }

    void deleteFiles() throws IOException {
        Files.deleteIfExists(recordFile());
        Files.deleteIfExists(log());
    }

    private Path recordFile() {
        return folder.resolve("node-" + number + ".properties");
    }

    Path log() {
        return folder.resolve("node-" + number + ".log");
    }
}
