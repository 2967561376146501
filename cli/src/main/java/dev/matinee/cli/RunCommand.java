package dev.matinee.cli;

import dev.matinee.harness.scenario.ScenarioSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code matinee run}: runs a scenario file. Its options, and the work, are in {@link ScenarioRunner}. */
@Command(
        name = "run",
        description = "Run a scenario.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  matinee run conf/directory.conf --set store.policy=lru",
            "  matinee run conf/directory.conf --sweep directory.lookup=broadcast,icp --repeat 5 --out report",
            "  matinee run conf/directory.conf --live --jvms 3 --speed 5000",
            "  matinee run conf/premiere.conf --serve"
        })
final class RunCommand implements Callable<Integer> {
    @Parameters(paramLabel = "SCENARIO", description = "A scenario file, in HOCON.")
    private Path scenario = Path.of("");

    @Mixin
    private ScenarioRunner runner = new ScenarioRunner();

    @Override
    public Integer call() throws IOException {
        return runner.run(String.valueOf(scenario.getFileName()), runner.adjust(ScenarioSource.file(scenario)));
    }
}
