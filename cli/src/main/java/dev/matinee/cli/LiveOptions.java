package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.Simulation;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.live.LiveStages;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose between virtual time and a cluster. */
final class LiveOptions {
    private static final int DEFAULT_JVMS = 3;
    private static final double MIN_SPEED = 0.001;
    private static final double MAX_SPEED = 1e9;

    @Option(names = "--live", description = "Run the servers as actors on child JVMs.")
    private boolean live;

    @Option(names = "--jvms", paramLabel = "N", description = "How many JVMs (default: 3).")
    private @Nullable Integer jvms;

    @Option(names = "--lockstep", description = "Let each request settle before the next (the default when live).")
    private boolean lockstep;

    @Option(names = "--speed", paramLabel = "X", description = "Run freely, with media time X times as fast as life.")
    private @Nullable Double speed;

    Stage.Factory stages(Consumer<String> notes) {
        if (!live) {
            require(jvms == null && !lockstep && speed == null, "--jvms, --lockstep and --speed need --live");
            return Simulation::new;
        }
        int count = jvms == null ? DEFAULT_JVMS : jvms;
        require(count >= 1 && count <= LiveStages.MAX_JVMS, "--jvms: expected 1 to " + LiveStages.MAX_JVMS);
        if (speed == null) {
            return LiveStages.lockstep(count, notes);
        }
        require(!lockstep, "give --lockstep or --speed, not both");
        require(speed >= MIN_SPEED && speed <= MAX_SPEED, "--speed: expected a number from 0.001 to 1000000000");
        return LiveStages.paced(count, speed, notes);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new BadInputException(otherwise);
        }
    }
}
