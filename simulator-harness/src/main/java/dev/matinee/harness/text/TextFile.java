package dev.matinee.harness.text;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;

/** A text file in any Unicode encoding or one-byte code page. */
public final class TextFile {
    private static final int SAMPLE_BYTES = 4096;

    private static final Map<String, Charset> MARKS = Map.of(
            "efbbbf", StandardCharsets.UTF_8,
            "fffe0000", Charset.forName("UTF-32LE"),
            "0000feff", Charset.forName("UTF-32BE"),
            "fffe", StandardCharsets.UTF_16LE,
            "feff", StandardCharsets.UTF_16BE);

    private static final Map<String, String> PACKED =
            Map.of("1f8b", "gzip", "28b52ffd", "zstd", "fd377a58", "xz", "504b0304", "zip or a spreadsheet");

    private TextFile() {}

    public static BufferedReader open(Path file) throws IOException {
        // Unlike a channel's stream, this one also reads from a pipe.
        InputStream in = new BufferedInputStream(new FileInputStream(file.toFile()));
        try {
            return new BufferedReader(decode(file, in));
        } catch (IOException | BadInputException e) {
            in.close();
            throw e;
        }
    }

    private static Reader decode(Path file, InputStream in) throws IOException {
        in.mark(SAMPLE_BYTES);
        byte[] sample = in.readNBytes(SAMPLE_BYTES);
        in.reset();
        String start = HexFormat.of().formatHex(sample);
        Optional<String> mark =
                MARKS.keySet().stream().filter(start::startsWith).max(Comparator.comparingInt(String::length));
        if (mark.isPresent()) {
            in.skipNBytes(mark.get().length() / 2);
            Charset charset = requireNonNull(MARKS.get(mark.get()));
            return charset.equals(StandardCharsets.UTF_8) ? lenient(in) : new InputStreamReader(in, charset);
        }
        PACKED.forEach((magic, format) -> {
            if (start.startsWith(magic)) {
                throw new BadInputException(file + ": is " + format + ", not text. Unpack it, or save it as CSV.");
            }
        });
        return unmarked(file, in, sample);
    }

    /** Plain letters in UTF-16 have a zero in every second byte, and no other text has zeros at all. */
    private static Reader unmarked(Path file, InputStream in, byte[] sample) {
        int[] zeros = new int[2];
        for (int i = 0; i < sample.length; i++) {
            zeros[i % 2] += sample[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] == 0) {
            return lenient(in);
        }
        if (Math.abs(zeros[0] - zeros[1]) < sample.length / 3) {
            throw new BadInputException(file + ": is binary, not text.");
        }
        return new InputStreamReader(in, zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }

    private static Reader lenient(InputStream in) {
        return new InputStreamReader(in, new Utf8OrLatin1Decoder());
    }

    /** A path in a scenario is relative to that file, so that the two can move together. */
    public static Path pathOf(Setting name) {
        try {
            Path path = Path.of(name.asText());
            return name.file().map(file -> Path.of(file).resolveSibling(path)).orElse(path);
        } catch (InvalidPathException e) {
            throw name.expected("a file name");
        }
    }

    /** Makes a piece of a file fit to show on a terminal. */
    public static String shorten(String text) {
        return (text.length() > 80 ? text.substring(0, 80) + "..." : text).replaceAll("\\p{Cntrl}", " ");
    }

    /** Says in plain words why a file could not be read. */
    public static BadInputException unreadable(Path file, IOException cause) {
        if (Files.isDirectory(file)) {
            return new BadInputException(file + ": is a directory, not a file", cause);
        }
        return new BadInputException(
                file + ": " + (Files.exists(file) ? "cannot be read: " + cause.getMessage() : "no such file"), cause);
    }
}
