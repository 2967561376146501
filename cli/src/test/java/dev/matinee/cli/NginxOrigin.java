package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.transport.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;

/** A real origin: nginx on a free loopback port, which serves the files that a folder already has. */
final class NginxOrigin implements AutoCloseable {
    private static final String CONF = """
            daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
            http {
                client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
                uwsgi_temp_path tmp; scgi_temp_path tmp;
                types { text/html html; text/javascript js; }
                log_format paths $uri;
                access_log origin.log paths;
                server { listen 127.0.0.1:PORT; root .; expires 1h; }
            }
            """;

    private final int port = FreePorts.find(1).get(0);
    private final Path folder;
    private final ChildProcess nginx;

    NginxOrigin(Path folder) throws IOException {
        this.folder = folder;
        // In the second in which a file was written, nginx's tag proves nothing and peers do not share it.
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.fromMillis(1_600_000_000_000L));
            }
        }
        Path conf = Files.writeString(folder.resolve("nginx.conf"), CONF.replace("PORT", "" + port));
        nginx = new ChildProcess(new ProcessBuilder(
                ExternalTools.program("nginx").toString(), "-e", "stderr", "-p", folder + "/", "-c", conf.toString()));
    }

    String url() {
        return "http://127.0.0.1:" + port;
    }

    void assertRunning() {
        assertThat(nginx.handle().isAlive()).as("nginx is running").isTrue();
    }

    /** Returns the path of each request that has been answered, in order. */
    List<String> requestedPaths() throws IOException {
        return Files.readAllLines(folder.resolve("origin.log"));
    }

    @Override
    public void close() throws IOException {
        nginx.close();
    }
}
