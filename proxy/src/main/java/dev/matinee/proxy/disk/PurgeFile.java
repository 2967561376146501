package dev.matinee.proxy.disk;

import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.protocol.transfer.PurgePattern;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * The file in which a cache's {@link PurgeHistory} is kept. In format 1 it is text: the line {@code format=1}, then
 * {@code known PROXY INCARNATION NUMBER} for each issuer, and then the same for each recent purge, with {@code path} or
 * {@code prefix} as the first word and the pattern as the last.
 */
record PurgeFile(Path path) {
    private static final String FORMAT = "format=1";
    private static final Pattern LINE =
            Pattern.compile("(known|path|prefix) (\\d{1,9}) (\\d{1,18}) (\\d{1,18}) ?(\\S*)");

    /**
     * Returns the history, which is empty if there is no file. So it is if the file is damaged: the peers then send
     * every purge again, which is safe.
     */
    PurgeHistory read() throws IOException {
        List<String> lines =
                Files.exists(path) ? Files.readAllLines(path, StandardCharsets.ISO_8859_1) : List.of(FORMAT);
        List<Matcher> parsed = lines.stream().skip(1).map(LINE::matcher).toList();
        if (lines.indexOf(FORMAT) != 0 || !parsed.stream().allMatch(Matcher::matches)) {
            LoggerFactory.getLogger(PurgeFile.class)
                    .warn("{} cannot be read, so this proxy will carry out its peers' purges again", path);
            return PurgeHistory.EMPTY;
        }
        return new PurgeHistory(
                parsed.stream()
                        .filter(line -> line.group(1).equals("known"))
                        .map(PurgeFile::idOf)
                        .toList(),
                parsed.stream()
                        .filter(line -> !line.group(1).equals("known"))
                        .map(line -> new Purge(
                                idOf(line),
                                new PurgePattern(line.group(5), line.group(1).equals("prefix"))))
                        .toList());
    }

    private static Purge.Id idOf(Matcher line) {
        return new Purge.Id(
                new ServerId(Integer.parseInt(line.group(2))),
                Long.parseLong(line.group(3)),
                Long.parseLong(line.group(4)));
    }

    /** Replaces the file in one step, by way of a temporary one. */
    void write(PurgeHistory history, TempFile tempFile) throws IOException {
        StringBuilder text = new StringBuilder(FORMAT + "\n");
        history.known().forEach(id -> text.append("known " + textOf(id) + "\n"));
        history.recent()
                .forEach(purge -> text.append((purge.pattern().isPrefix() ? "prefix " : "path ") + textOf(purge.id())
                        + " " + purge.pattern().path() + "\n"));
        ByteBuffer bytes = StandardCharsets.ISO_8859_1.encode(text.toString());
        while (bytes.hasRemaining()) {
            tempFile.file().write(bytes);
        }
        tempFile.file().force(false);
        Files.move(tempFile.path(), path, StandardCopyOption.ATOMIC_MOVE);
    }

    private static String textOf(Purge.Id id) {
        return id.proxy().index() + " " + id.incarnation() + " " + id.number();
    }
}
