package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Setting;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.proxy.server.PurgeEndpoint;
import dev.matinee.proxy.server.ServeFiles;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code matinee purge}: asks one serving proxy to remove a path, or all that start with it, from the whole cluster.
 */
@Command(
        name = "purge",
        description = "Remove a path or a prefix from every proxy of a cluster that serves video.",
        footerHeading = "%nExample:%n",
        footer = {
            "  matinee purge /films/trailer.mp4 --admin 127.0.0.1:9090",
            "  matinee purge /films/ --prefix --admin 127.0.0.1:9090"
        })
final class PurgeCommand implements Callable<Integer> {
    private static final int TIMEOUT_MILLIS = 15_000;
    private static final int MAX_RESPONSE_BYTES = 1 << 20;
    private static final Pattern ADDRESS =
            Pattern.compile("(?:http://)?([\\w.-]+|\\[[\\p{XDigit}:.]+]):(\\d{1,5})(?:/|/metrics)?");
    /** Some other HTTP server might answer 200 to anything. */
    private static final Pattern REPORT = Pattern.compile("(?s)purged |\\{.*\"unconfirmed\"");

    private static final Pattern RESPONSE = Pattern.compile("(?s)HTTP/1\\.[01] (\\d{3}) .*?\r\n\r\n(.*)");

    @Parameters(
            paramLabel = "PATH",
            description = "As clients ask for it. Without a query, it covers the path with any query.")
    private String path = "";

    @Option(names = "--prefix", description = "Purge everything that starts with PATH.")
    private boolean isPrefix;

    @Option(
            names = "--admin",
            required = true,
            paramLabel = "HOST:PORT",
            description = "The metrics port of any one proxy.")
    private String admin = "";

    @Option(names = "--secret-file", paramLabel = "FILE", description = "Has the secret of serve.purge-secret-file.")
    private String secretFile = "none";

    @Mixin
    private ResultConsole console = new ResultConsole();

    @Override
    public Integer call() {
        Matcher address = ADDRESS.matcher(admin);
        if (!address.matches() || Integer.parseInt(address.group(2)) > 65_535) {
            throw Setting.ofOption("--admin", admin).expected("HOST:PORT, where a proxy has its metrics");
        }
        Matcher response = RESPONSE.matcher(
                exchange(new InetSocketAddress(address.group(1), Integer.parseInt(address.group(2))), request()));
        int status = response.matches() ? Integer.parseInt(response.group(1)) : 0;
        if ((status == 200 || status == PurgeEndpoint.UNCONFIRMED)
                && REPORT.matcher(response.group(2)).lookingAt()) {
            console.print(response.group(2));
            return status == 200 ? 0 : Matinee.FAILED_CHECK;
        }
        throw new BadInputException(admin
                + (status == 400 || status == 403
                        ? " refuses: " + TextFile.shorten(response.group(2).strip(), 200)
                        : " is not the metrics port of a serving proxy")
                + ". Nothing was purged.");
    }

    private String request() {
        if (!path.matches("(?s)(/|https?://).*")) {
            throw Setting.ofOption("PATH", path).expected("a path that starts with /");
        }
        if (path.endsWith("*")) {
            throw Setting.ofOption("PATH", path)
                    .invalid("a purge has no wildcards. Leave out the *, and give --prefix.");
        }
        return "PURGE " + escaped(path) + " HTTP/1.1\r\nHost: matinee\r\nConnection: close\r\n"
                + PurgeEndpoint.PREFIX_FIELD + ": " + isPrefix + "\r\n"
                + (console.json() ? "Accept: application/json\r\n" : "")
                + ServeFiles.readSecret(Setting.ofOption("--secret-file", secretFile))
                        .map(secret -> "Authorization: Bearer " + secret + "\r\n")
                        .orElse("")
                + "\r\n";
    }

    /** Escapes what cannot stand in a request's first line, as a browser would. */
    private static String escaped(String text) {
        StringBuilder escaped = new StringBuilder();
        for (byte next : text.getBytes(StandardCharsets.UTF_8)) {
            escaped.append(
                    next > ' ' && next < 0x7f && next != '#'
                            ? Character.toString(next)
                            : String.format(Locale.ROOT, "%%%02X", next));
        }
        return escaped.toString();
    }

    /** The JDK's HTTP client is not used, because it refuses paths with characters that real clients do send. */
    private String exchange(InetSocketAddress address, String request) {
        try (Socket socket = new Socket()) {
            socket.connect(address, TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
            byte[] response = socket.getInputStream().readNBytes(MAX_RESPONSE_BYTES);
            if (response.length == 0) {
                throw new EOFException("the connection was closed");
            }
            return new String(response, StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new RunFailedException(
                    "no answer from " + admin + " (" + e.getMessage() + "), so the purge may not have happened. "
                            + "Repeat it, at any proxy's metrics port.",
                    e);
        }
    }
}
