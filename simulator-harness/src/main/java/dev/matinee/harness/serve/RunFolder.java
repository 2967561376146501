package dev.matinee.harness.serve;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.ServerId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** The temporary folder of one run, which has the proxies' settings and a disk cache for each. */
record RunFolder(Path path) {
    /** A proxy that is still running can add a file to its cache while that is being deleted. */
    private static final int MAX_TRIES_TO_DELETE = 5;

    static RunFolder create() {
        try {
            return new RunFolder(Files.createTempDirectory("matinee-serve-"));
        } catch (IOException e) {
            throw new RunFailedException("could not make a temporary folder for the proxies: " + e.getMessage(), e);
        }
    }

    Path settingsFile() {
        return path.resolve("proxies.conf");
    }

    void writeSettings(Settings settings) {
        try {
            Files.writeString(settingsFile(), settings.render());
        } catch (IOException e) {
            throw new RunFailedException("could not write " + settingsFile() + ": " + e.getMessage(), e);
        }
    }

    Path cacheOf(ServerId proxy) {
        return path.resolve("proxy-" + (proxy.index() + 1));
    }

    void deleteCacheOf(ServerId proxy) {
        FileUtils.deleteQuietly(cacheOf(proxy).toFile());
    }

    void delete() {
        for (int tries = 0; tries < MAX_TRIES_TO_DELETE && Files.exists(path); tries++) {
            FileUtils.deleteQuietly(path.toFile());
        }
    }
}
