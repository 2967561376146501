package dev.matinee.cli;

import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.proxy.server.ServeFiles;
import dev.matinee.proxy.server.ServeOptions;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options of a proxy in front of an origin, which {@code serve} and {@code node} share. Each stands for a key, so
 * that a configuration file can give it instead.
 */
final class ProxyOptions {
    /**
     * Where real proxies have other defaults than a scenario, whose defaults follow the paper. The paper's store never
     * admits a new live segment to a full cache.
     */
    private static final Map<String, String> DEFAULTS = Map.of("store.policy", "lru", "directory.collapse", "true");

    private static final Set<String> FILE_KEYS = Set.of(
            "serve.cache-dir",
            "serve.access-log",
            "serve.origin-ca",
            "serve.tls.certificate",
            "serve.tls.key",
            "serve.purge-secret-file");

    @Option(names = "--config", paramLabel = "FILE", description = "Read keys from this file. Options win over it.")
    private @Nullable Path config;

    @Option(names = "--origin", paramLabel = "URL", description = "The HTTP or HTTPS server that has the videos.")
    private @Nullable String origin;

    @Option(names = "--cache-dir", paramLabel = "DIR", description = "Where slices are kept, also between runs.")
    private @Nullable Path folder;

    @Option(names = "--capacity", paramLabel = "SIZE", description = "Of each proxy's cache, as in 10GB.")
    private @Nullable String capacity;

    @Option(names = "--listen", paramLabel = "HOST", description = "Where clients are served (default: 127.0.0.1).")
    private @Nullable String host;

    @Option(
            names = "--slice-port",
            paramLabel = "S",
            description = "Where peers get slices, with serve S, S+1 and so on (default: free ones).")
    private @Nullable String slicePort;

    @Option(
            names = "--access-log",
            paramLabel = "FILE",
            description = "Append a line for each request, which replay reads.")
    private @Nullable Path accessLog;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Choose the policy, the lookup, or a serve key.")
    private List<String> assignments = new ArrayList<>();

    boolean isAnyGiven() {
        return Stream.of(config, origin, folder, capacity, accessLog, slicePort).anyMatch(Objects::nonNull)
                || !assignments.isEmpty();
    }

    /** Returns the configuration file's keys, with {@code --set} and the other options applied over them. */
    ScenarioSource source() {
        ScenarioSource source =
                (config == null ? ScenarioSource.defaults() : ScenarioSource.file(config)).setAll(assignments);
        source = withOption(source, "--origin", origin);
        source = withOption(source, "--cache-dir", folder);
        source = withOption(source, "--listen", host);
        source = withOption(source, "--slice-port", slicePort);
        source = withOption(source, "--access-log", accessLog);
        return capacity == null ? source : source.with("--capacity", "servers.capacity", capacity);
    }

    /** Sets the {@code serve} key that has the option's name, if the option was given. */
    static ScenarioSource withOption(ScenarioSource source, String option, @Nullable Object value) {
        return value == null
                ? source
                : source.with(option, "serve." + option.substring("--".length()), value.toString());
    }

    /**
     * Checks the settings, and returns the configuration of one proxy.
     *
     * @param number the proxy's number on this machine, from 1, which names its own folder within {@code --cache-dir}
     * @param endpoint where the proxy listens for its peers' messages
     */
    static ServeOptions toServeOptions(
            Settings given, int number, InetSocketAddress metrics, Endpoint endpoint, List<String> peers) {
        Optional<Path> folder = ServeFiles.pathOf(given.get("serve.cache-dir"));
        if (given.get("serve.origin").is("none")
                || folder.isEmpty()
                || given.get("servers.capacity").isDefault()) {
            throw new BadInputException("serving needs --origin, --cache-dir and --capacity, "
                    + "or in the file of --config serve.origin, serve.cache-dir and servers.capacity");
        }
        String host = given.get("serve.listen").asText();
        // Called only to reject a host that does not resolve. Clients may be served on any address.
        Endpoint.isLoopback(host);
        Settings settings = given;
        for (Map.Entry<String, String> key : DEFAULTS.entrySet()) {
            settings = given.get(key.getKey()).isDefault() ? settings.with(key.getKey(), key.getValue()) : settings;
        }
        return new ServeOptions(
                settings,
                given.get("serve.origin").asText(),
                folder.get().resolve("proxy-" + number),
                InetSocketAddress.createUnresolved(host, given.get("serve.port").asInt(0, 65_535)),
                metrics,
                endpoint,
                peers,
                ServeFiles.pathOf(given.get("serve.access-log")));
    }

    static void warnOfUncheckedSignatures(ServeOptions options, CommandConsole console) {
        if (options.ignoresAnyParameter()) {
            console.note("warning: with serve.key.ignore-query, the cache does not check signatures. "
                    + "Whatever is cached is served to anyone who knows its path.");
        }
    }

    /**
     * Returns the arguments that give a child JVM these settings. It does not read the configuration file itself: a
     * child that is restarted after an edit would no longer agree with its peers.
     */
    static List<String> argumentsFor(Settings settings) {
        return settings.keys().stream()
                .filter(key -> !settings.get(key).isDefault())
                .map(key -> "--set=" + key + "=" + valueOf(settings.get(key)))
                .toList();
    }

    private static String valueOf(Setting setting) {
        Optional<Path> path = FILE_KEYS.contains(setting.key()) ? ServeFiles.pathOf(setting) : Optional.empty();
        return path.map(file -> ConfigUtil.quoteString(file.toAbsolutePath().toString()))
                .orElseGet(() -> setting.value().render(ConfigRenderOptions.concise()));
    }
}
