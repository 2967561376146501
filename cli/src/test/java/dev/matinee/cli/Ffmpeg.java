package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes and decodes real films. */
final class Ffmpeg {
    private Ffmpeg() {}

    /** Runs ffmpeg in the folder, with arguments that single spaces separate, and returns its standard output. */
    static String run(Path folder, String arguments) throws IOException {
        List<String> command =
                new ArrayList<>(List.of(ExternalTools.program("ffmpeg").toString(), "-nostdin", "-v", "error"));
        command.addAll(List.of(arguments.split(" ")));
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().keySet().removeIf(name -> name.equalsIgnoreCase("http_proxy"));
        Invocation result = Invocation.of(builder);
        assertThat(result.status()).as(result.err()).isZero();
        return result.out();
    }
}
