package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.cluster.ClusterMaintenance;
import dev.matinee.harness.cluster.LocalNode;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.report.ClusterReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code matinee cluster}: starts, inspects and stops a local cluster, whose nodes keep running between commands. Each
 * method is a subcommand.
 */
@Command(
        name = "cluster",
        description = "Keep a cluster up on this machine, and do things to it by hand.",
        footerHeading = "%nExample:%n",
        footer = {
            "  matinee cluster up --jvms 3",
            "  matinee run conf/directory.conf --live --attach --speed 2000 &",
            "  matinee cluster kill 2"
        })
final class ClusterCommand {
    @Mixin
    private CommandConsole console = new CommandConsole();

    @Command(description = "Start the nodes, and leave them running.", footer = "  matinee cluster up --jvms 3")
    void up(
            @Option(names = "--jvms", paramLabel = "N", defaultValue = "3", description = "How many (default: 3).")
                    int jvms,
            @Mixin ClusterFolderOption folder)
            throws IOException {
        if (jvms < 1 || jvms > JvmAssignment.MAX_JVMS) {
            throw new BadInputException("--jvms: expected 1 to " + JvmAssignment.MAX_JVMS);
        }
        folder.cluster().up(jvms);
        if (jvms == 2) {
            console.note("with two nodes, the cluster survives the loss of node 2, but not that of node 1. "
                    + "With three, it survives the loss of any one.");
        }
        status(false, folder);
    }

    @Command(description = "Show the nodes, and the servers on each.", footer = "  matinee cluster status --json")
    void status(@Option(names = "--json", description = "Print JSON.") boolean json, @Mixin ClusterFolderOption folder)
            throws IOException {
        List<LocalNode> nodes = folder.cluster().nodes();
        PrintWriter out = console.out();
        out.print(json ? ClusterReport.json(nodes) : ClusterReport.text(nodes));
        out.flush();
    }

    @Command(description = "Kill a node outright.", footer = "  matinee cluster kill 2")
    void kill(@Parameters(paramLabel = "NODE", description = "Its number.") int node, @Mixin ClusterFolderOption folder)
            throws IOException {
        folder.cluster().kill(node);
    }

    @Command(description = "Freeze a node.", footer = "  matinee cluster pause 2")
    void pause(
            @Parameters(paramLabel = "NODE", description = "Its number.") int node, @Mixin ClusterFolderOption folder)
            throws IOException, InterruptedException {
        folder.cluster().setPaused(node, true);
    }

    @Command(
            description = "Let a frozen node go on. If the others have given it up, it then ends.",
            footer = "  matinee cluster resume 2")
    void resume(
            @Parameters(paramLabel = "NODE", description = "Its number.") int node, @Mixin ClusterFolderOption folder)
            throws IOException, InterruptedException {
        folder.cluster().setPaused(node, false);
    }

    @Command(description = "Start one more node.", footer = "  matinee cluster add")
    void add(@Mixin ClusterFolderOption folder) throws IOException {
        folder.cluster().add();
        status(false, folder);
    }

    @Command(
            description = "Move a node's servers to the others, with what they store, and then end it.",
            footer = "  matinee cluster drain 2")
    void drain(
            @Parameters(paramLabel = "NODE", description = "Its number.") int node, @Mixin ClusterFolderOption folder)
            throws IOException {
        try (ClusterMaintenance maintenance = new ClusterMaintenance(folder.cluster(), console::note)) {
            maintenance.drain(node);
        }
        status(false, folder);
    }

    @Command(description = "Spread a run's servers evenly over the nodes.", footer = "  matinee cluster balance")
    void balance(@Mixin ClusterFolderOption folder) throws IOException {
        try (ClusterMaintenance maintenance = new ClusterMaintenance(folder.cluster(), console::note)) {
            if (!maintenance.balance()) {
                console.note("no run is under way, so there are no servers to move");
            }
        }
        status(false, folder);
    }

    @Command(
            description = "Replace each node in turn. A run goes on, and its servers keep what they store.",
            footer = "  matinee cluster restart")
    void restart(@Mixin ClusterFolderOption folder) throws IOException {
        try (ClusterMaintenance maintenance = new ClusterMaintenance(folder.cluster(), console::note)) {
            maintenance.restart();
        }
        status(false, folder);
    }

    @Command(description = "End all nodes.", footer = "  matinee cluster down")
    void down(@Mixin ClusterFolderOption folder) throws IOException {
        folder.cluster().down();
    }
}
