package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

/** {@code matinee script} as a process that must answer each line before it gets the next. */
class ScriptConversationIT {

    /** A reply that never comes would block the read, so the process is ended from outside after this long. */
    private static final long TIMEOUT_SECONDS = 60;

    private static Process start(ProcessBuilder command) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        CompletableFuture.delayedExecutor(TIMEOUT_SECONDS, TimeUnit.SECONDS).execute(process::destroyForcibly);
        return process;
    }

    @Test
    @Execution(CONCURRENT)
    void aProgramGetsOneLineOfJsonForEachLineAndAnErrorEndsNothing() throws IOException, InterruptedException {
        Process script = start(ChildProcess.jar("script", "--json"));
        List<JsonNode> answers = new ArrayList<>();
        try (Writer commands = script.outputWriter()) {
            for (String line : List.of("servers.count = 2", "---", "", "reqest", "request proxy-2 video=1 size=1MB")) {
                commands.append(line).append('\n').flush();
                answers.add(new ObjectMapper().readTree(script.inputReader().readLine()));
            }
        }
        assertThat(script.waitFor()).isZero();
        assertThat(answers).map(answer -> answer.get("ok").asBoolean()).containsExactly(true, true, true, false, true);
        assertThat(answers.get(3).get("error").asText()).startsWith("stdin:4: ");
        assertThat(answers.get(4).at("/events/1/to").asText()).isEqualTo("proxy-1");
    }

    /** The program {@code script} gives the command a terminal. The keys are Tab, Tab, and then the arrow up. */
    @Test
    @Execution(CONCURRENT)
    void aTerminalGetsAPromptWithCompletionAndHistory(@TempDir Path home) throws IOException, InterruptedException {
        List<String> java = new ArrayList<>(
                ChildProcess.jar("script", "--set=servers.count=1").command());
        java.add(1, "-Duser.home=" + home);
        String quoted = java.stream().map(word -> "'" + word + "'").collect(Collectors.joining(" "));
        ProcessBuilder command = new ProcessBuilder(
                ExternalTools.program("script").toString(), "-qec", "stty cols 200 rows 50; " + quoted, "/dev/null");
        command.environment().put("TERM", "xterm");
        Process prompt = start(command);
        type(prompt, "1>", "reqest\r");
        type(prompt, "line 1: there is no command", "");
        type(prompt, "2>", "req\t\tvideo=7 size=4\r");
        type(prompt, "outcome=DOWNLOAD_HOME", "");
        type(prompt, "3>", "\033OA\r");
        type(prompt, "outcome=DIRECT_HIT", "");
        type(prompt, "4>", "\004");
        assertThat(prompt.waitFor()).isZero();
        assertThat(home.resolve(".matinee/script-history")).content().contains("request proxy-1 video=7 size=4");
    }

    private static void type(Process prompt, String awaited, String keys) throws IOException {
        StringBuilder screen = new StringBuilder();
        while (screen.indexOf(awaited) < 0) {
            int character = prompt.inputReader().read();
            assertThat(character)
                    .as("output with '%s' after: %s", awaited, screen)
                    .isNotNegative();
            screen.append((char) character);
        }
        prompt.outputWriter().append(keys).flush();
    }
}
