package dev.matinee.harness.script;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;

/**
 * The settings and the commands that a standing cluster's servers have had since they were last cleared.
 *
 * <p>The servers stay on their nodes, but the clock, the timers and the messages in flight are the driver's, and end
 * with its process. A script is deterministic, so the next driver gets those back by playing the journal against
 * servers of its own. It then goes on with the real ones.
 */
public final class ScriptJournal implements AutoCloseable {
    private static final String HEADER = "# Matinee script journal, format 1, of ";
    private static final String DIVIDER = "\n---\n";

    /**
     * What a journal has recorded.
     *
     * @param id the name by which the nodes know the servers
     */
    record Contents(String id, String settings, List<String> commands) {}

    private final Path path;
    private final FileChannel file;

    /** Opens the journal, and keeps any other process from using it. */
    public ScriptJournal(Path path) {
        this.path = path;
        try {
            Files.createDirectories(requireNonNull(path.toAbsolutePath().getParent()));
            this.file = FileChannel.open(
                    path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
            if (file.tryLock() == null) {
                file.close();
                throw new BadInputException("another script is attached to this cluster. End that one first.");
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Returns nothing if no servers are standing. */
    Optional<Contents> read() {
        String text;
        try {
            // Closing any channel to the file would release the lock, so this stream is left open.
            text = new String(Channels.newInputStream(file.position(0)).readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw failure(e);
        }
        if (text.isEmpty()) {
            return Optional.empty();
        }
        int divider = text.indexOf(DIVIDER);
        if (!text.startsWith(HEADER) || divider < 0) {
            throw new BadInputException(path + ": is damaged, or of a later Matinee. Start anew with --clear.");
        }
        int endOfHeader = text.indexOf('\n');
        return Optional.of(new Contents(
                text.substring(HEADER.length(), endOfHeader),
                text.substring(endOfHeader, divider).strip(),
                text.substring(divider + DIVIDER.length()).lines().toList()));
    }

    void begin(String id, String settings) {
        clear();
        write(HEADER + id + "\n" + settings + DIVIDER);
    }

    void add(String command) {
        write(command + "\n");
    }

    private void write(String text) {
        try {
            Channels.newOutputStream(file.position(file.size())).write(text.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    void clear() {
        try {
            file.truncate(0);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private RunFailedException failure(IOException cause) {
        return new RunFailedException("could not use " + path + ": " + cause.getMessage(), cause);
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }
}
