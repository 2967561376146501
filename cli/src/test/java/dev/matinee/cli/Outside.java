package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Things that tests need and the project does not contain. A test skips without them, except in CI. */
final class Outside {
    private Outside() {}

    static Path data(String name) {
        Path file = Invocation.ROOT.resolve("../shared/data").resolve(name).normalize();
        require(Files.exists(file), "the public trace " + file + " is missing");
        return file;
    }

    static void program(String name) {
        boolean found = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, name)));
        require(found, name + " is not on the PATH");
    }

    private static void require(boolean present, String otherwise) {
        if (Boolean.getBoolean("matinee.strict")) {
            assertThat(present).withFailMessage(otherwise).isTrue();
        }
        assumeTrue(present, otherwise);
    }
}
