package dev.matinee.proxy.server;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.proxy.cache.SliceLayout;
import dev.matinee.proxy.http.CacheRules;
import dev.matinee.proxy.http.PathRule;
import dev.matinee.proxy.upstream.RedirectRules;
import dev.matinee.proxy.upstream.UpstreamServer;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The origin and the {@code serve} keys, parsed and validated. docs/serving.md describes each key. */
record ServeSettings(
        UpstreamServer origin,
        long sliceBytes,
        Duration peerTimeout,
        Duration idleTimeout,
        Duration stopTimeout,
        int maxConnections,
        int maxHeaderBytes,
        CacheRules rules,
        RedirectRules redirects,
        boolean passesAllMethods,
        OptionalInt readAheadSlices,
        int slicePort,
        Optional<SslContext> clientTls,
        Optional<String> purgeSecret) {

    static ServeSettings read(Settings settings, String originUrl) {
        Setting readAhead = settings.get("serve.read-ahead");
        Setting slice = settings.get("serve.slice");
        if (slice.as(Unit.BYTES) < 1024 || slice.as(Unit.BYTES) > 1 << 30) {
            throw slice.expected("a size from 1KiB to 1GiB");
        }
        return new ServeSettings(
                origin(originUrl, settings),
                slice.as(Unit.BYTES),
                readTimeout(settings.get("serve.peer-timeout")),
                readTimeout(settings.get("serve.idle-timeout")),
                readTimeout(settings.get("serve.stop-timeout")),
                settings.get("serve.max-connections").asInt(1, 1_000_000),
                settings.get("serve.max-header-bytes").asInt(256, 16_384),
                readRules(settings),
                readRedirects(settings),
                settings.get("serve.methods").asChoice(Map.of("read", false, "all", true)),
                readAhead.is("auto") ? OptionalInt.empty() : OptionalInt.of(readAhead.asInt(0, 256)),
                settings.get("serve.slice-port").asInt(0, 65_535),
                ServeFiles.clientTls(settings.get("serve.tls.certificate"), settings.get("serve.tls.key")),
                ServeFiles.readSecret(settings.get("serve.purge-secret-file")));
    }

    private static CacheRules readRules(Settings settings) {
        Setting ignored = settings.get("serve.key.ignore-query");
        if (!ignored.isList() && !ignored.is("all")) {
            throw ignored.expected("all, or a list of parameter names such as [token, expires]");
        }
        return new CacheRules(
                new TreeSet<>(
                        ignored.isList()
                                ? ignored.asList().stream()
                                        .map(ServeSettings::readParameterName)
                                        .toList()
                                : List.of()),
                ignored.is("all"),
                settings.get("serve.rules").asList().stream()
                        .map(ServeSettings::readPathRule)
                        .toList(),
                millisOf(settings.get("serve.error-lifetime")),
                millisOf(settings.get("serve.stale-if-error")));
    }

    private static String readParameterName(Setting name) {
        if (name.is("all") || !name.asText().matches("[!-~&&[^=&?#*]]+")) {
            throw name.expected("the name of one query parameter. For every parameter, write all without [ ]");
        }
        return name.asText();
    }

    private static PathRule readPathRule(Setting rule) {
        rule.allowOnly(List.of("path", "lifetime", "default-lifetime"));
        Setting path = rule.field("path");
        if (!path.asText().matches("[/*][!-~&&[^?#]]*")) {
            throw path.expected("a path that starts with / or *, such as \"/live/*.m3u8\", with no query");
        }
        OptionalLong lifetime = rule.optionalField("lifetime").stream()
                .mapToLong(ServeSettings::millisOf)
                .findAny();
        OptionalLong byDefault = rule.optionalField("default-lifetime").stream()
                .mapToLong(ServeSettings::millisOf)
                .findAny();
        if (lifetime.isPresent() == byDefault.isPresent()) {
            throw rule.expected("path, and either lifetime or default-lifetime");
        }
        return new PathRule(PathRule.patternOf(path.asText()), lifetime, byDefault);
    }

    private static long millisOf(Setting time) {
        return time.as(Unit.MICROS) / Micros.MILLISECOND;
    }

    private static RedirectRules readRedirects(Settings settings) {
        Set<String> hosts = new TreeSet<>();
        for (Setting host : settings.get("serve.redirect-hosts").asList()) {
            if (!host.asText().matches("([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?")) {
                throw host.expected("a host with or without a port, such as \"cdn.example:8443\"");
            }
            hosts.add(host.asText().toLowerCase(Locale.ROOT));
        }
        return hosts.isEmpty()
                ? RedirectRules.NONE
                : new RedirectRules(hosts, Optional.of(ServeFiles.originTls(settings.get("serve.origin-ca"))));
    }

    private static Duration readTimeout(Setting setting) {
        long micros = setting.as(Unit.MICROS);
        if (micros < 10 * Micros.MILLISECOND || micros > Micros.DAY) {
            throw setting.expected("a time from 10ms to 24h");
        }
        return Duration.of(micros, ChronoUnit.MICROS);
    }

    private static UpstreamServer origin(String url, Settings settings) {
        // The groups are 1: scheme, 2: authority, 3: host, 4: port, 5: base path.
        Matcher parts = Pattern.compile("(?i)(https?)://(([\\w.-]+|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?)(/[!-~&&[^?#]]*)?")
                .matcher(url);
        if (!parts.matches() || (parts.group(4) != null && Integer.parseInt(parts.group(4)) > 65_535)) {
            throw Setting.ofOption("--origin", url)
                    .expected("a URL such as http://videos.example:8000/films, with no user or query");
        }
        boolean secure = parts.group(1).equalsIgnoreCase("https");
        int defaultPort = secure ? 443 : 80;
        int port = parts.group(4) == null ? defaultPort : Integer.parseInt(parts.group(4));
        return new UpstreamServer(
                InetSocketAddress.createUnresolved(parts.group(3), port),
                secure ? Optional.of(ServeFiles.originTls(settings.get("serve.origin-ca"))) : Optional.empty(),
                parts.group(2),
                Objects.requireNonNullElse(parts.group(5), "").replaceFirst("/+$", ""),
                readTimeout(settings.get("serve.origin-timeout")));
    }

    /** Returns what proxies must have in common to agree on the key of a slice. */
    String keyDescription() {
        return sliceLayout().prefix()
                + (rules.ignoresAnyParameter()
                        ? " ignoring " + (rules.ignoresWholeQuery() ? "all" : rules.ignoredParameters())
                        : "");
    }

    SliceLayout sliceLayout() {
        return new SliceLayout(origin, sliceBytes);
    }
}
