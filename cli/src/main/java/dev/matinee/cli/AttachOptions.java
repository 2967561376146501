package dev.matinee.cli;

import dev.matinee.harness.cluster.LocalCluster;
import dev.matinee.node.transport.Endpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that name a cluster which is up already: the local one, or some nodes by their addresses. */
final class AttachOptions {
    @Option(names = "--attach", description = "Use the cluster of 'matinee cluster up'.")
    private boolean attach;

    @Option(names = "--nodes", split = ",", paramLabel = "HOST:PORT", description = "Use these, from 'matinee node'.")
    private List<String> nodes = new ArrayList<>();

    @Mixin
    private ClusterFolderOption folder = new ClusterFolderOption();

    @Mixin
    private EndpointOptions endpointOptions = new EndpointOptions();

    /** The Pekko addresses of the nodes. They are looked up once, on first use. */
    private @Nullable List<String> addresses;

    boolean isAttached() {
        return attach || !nodes.isEmpty();
    }

    LocalCluster local() {
        return folder.cluster();
    }

    Endpoint driverEndpoint() {
        return endpointOptions.toEndpoint(0);
    }

    List<String> addresses() {
        try {
            if (addresses == null) {
                addresses = nodes.isEmpty()
                        ? local().addresses()
                        : nodes.stream().map(Endpoint::addressOf).distinct().toList();
            }
            return addresses;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
