package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The archive as a newcomer gets it: unpacked into a path with a space, far from the checkout. */
class ArchiveIT {
    /** The tests that start a cluster take turns, because two could starve each other's failure detectors. */
    private static final String CLUSTER = "cluster";

    @TempDir
    static Path folder;

    private static Path home;

    @BeforeAll
    static void unpack() throws IOException {
        ExternalTools.program("bash");
        home = Files.createDirectories(folder.resolve("my tools"));
        String tar = ExternalTools.program("tar").toString();
        assertThat(Invocation.of(new ProcessBuilder(
                                        tar, "xzf", System.getProperty("matinee.archive"), "--strip-components=1")
                                .directory(home.toFile()))
                        .status())
                .isZero();
    }

    private static Invocation shell(String command) throws IOException {
        ProcessBuilder shell = new ProcessBuilder("bash", "-c", command).directory(home.toFile());
        shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return Invocation.of(shell);
    }

    /** Those of its first block. The slower ones stand in a block of their own. */
    private static Stream<String> quickCommands() throws IOException {
        return Files.readString(Invocation.ROOT.resolve("README.md"))
                .split("```(sh)?")[1]
                .lines()
                .filter(line -> !line.isBlank());
    }

    static Stream<String> virtualCommands() throws IOException {
        return quickCommands().filter(command -> !command.contains("--live"));
    }

    static Stream<String> liveCommands() throws IOException {
        return quickCommands().filter(command -> command.contains("--live"));
    }

    @Execution(CONCURRENT)
    @ParameterizedTest
    @MethodSource("virtualCommands")
    void theReadmesQuickCommandsWork(String command) throws IOException {
        assertWorks(command);
    }

    @ResourceLock(CLUSTER)
    @Execution(CONCURRENT)
    @ParameterizedTest
    @MethodSource("liveCommands")
    void theReadmesQuickLiveCommandsWork(String command) throws IOException {
        assertWorks(command);
    }

    private static void assertWorks(String command) throws IOException {
        Invocation result = shell(command);

        assertThat(result.status()).as(result.err()).isZero();
        assertThat(result.out()).isNotBlank();
    }

    @Execution(CONCURRENT)
    @Test
    void completionOffersTheCommandsAndTheLicenceIsThere() throws IOException {
        assertThat(shell("source completion.bash; COMP_WORDS=(matinee rep); COMP_CWORD=1; "
                                + "COMP_LINE='matinee rep'; _complete_matinee; echo ${COMPREPLY[*]}")
                        .out())
                .isEqualTo("replay\n");
        assertThat(home.resolve("LICENSE")).content().contains("Apache License");
    }

    @ResourceLock(CLUSTER)
    @Execution(CONCURRENT)
    @Test
    void theExamplesCompileAgainstTheJarAndRunInVirtualTimeInChaosAndLive() throws IOException {
        Path classes = Files.createDirectories(folder.resolve("classes"));
        String jar = home.resolve("lib/matinee.jar").toString();
        ExampleCompiler.assertCompiles(home.resolve("examples/src/main/java"), jar, classes);
        String extras = "'" + classes + "':examples/src/main/resources";

        Invocation tour = shell(
                "\"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 -cp lib/matinee.jar:" + extras + " example.Tour");
        Invocation replay = shell("MATINEE_CLASSPATH=" + extras
                + " ./matinee replay conf/sample-trace.csv --policy random --capacity 3GB --json");

        assertThat(tour.out()).as(tour.err()).contains("chaos failures: {}", "live digest is the same: true");
        assertThat(replay.json().findValue("hit_ratio").asDouble()).isPositive();
    }
}
