package dev.matinee.cli;

import dev.matinee.harness.scenario.ScenarioSource;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code matinee run}. */
@Command(
        name = "run",
        description = "Run a scenario.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  matinee run conf/directory.conf --set store.policy=lru",
            "  matinee run conf/directory.conf --live --jvms 3 --speed 5000"
        })
final class RunCommand implements Callable<Integer> {
    @Parameters(paramLabel = "SCENARIO", description = "A scenario file, in HOCON.")
    private Path scenario = Path.of("");

    @Mixin
    private Player player = new Player();

    @Override
    public Integer call() {
        return player.play(List.of(player.adjust(ScenarioSource.file(scenario))), settings -> Map.of());
    }
}
