package dev.matinee.harness.trace.text;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import java.io.BufferedReader;
import java.io.FileNotFoundException;
import java.io.IOException;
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
import java.util.function.Function;
import org.apache.commons.io.input.ReaderInputStream;

/**
 * Opens users' text files, which may be in UTF-8, UTF-16, UTF-32 or a one-byte code page, and builds the error messages
 * about files.
 */
public final class TextFile {
    /** The encoding that each byte order mark stands for, by the mark's bytes in hexadecimal. */
    private static final Map<String, Charset> BYTE_ORDER_MARKS = Map.of(
            "efbbbf", StandardCharsets.UTF_8,
            "fffe0000", Charset.forName("UTF-32LE"),
            "0000feff", Charset.forName("UTF-32BE"),
            "fffe", StandardCharsets.UTF_16LE,
            "feff", StandardCharsets.UTF_16BE);

    private TextFile() {}

    /** Opens a text file, which may be compressed. A binary file is rejected. */
    public static BufferedReader open(Path file) throws IOException {
        DecompressingInput input = DecompressingInput.open(file);
        requireText(input);
        return new BufferedReader(new InputStreamReader(input.stream(), new Utf8OrLatin1Decoder()));
    }

    /**
     * Returns a file's whole text, with every line ending as a line feed.
     *
     * @param tooLong is given the text so far once that is longer than the limit, and returns the error's cause
     */
    public static String read(Path file, int maxChars, Function<CharSequence, String> tooLong) {
        try (BufferedReader reader = open(file)) {
            char[] buffer = new char[1 << 13];
            StringBuilder text = new StringBuilder();
            for (int read = reader.read(buffer); read >= 0; read = reader.read(buffer)) {
                if (text.append(buffer, 0, read).length() > maxChars) {
                    throw new BadInputException(file + ": " + tooLong.apply(text));
                }
            }
            return text.toString().replace("\r\n", "\n").replace('\r', '\n');
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    /** Returns the text of a file of at most 10 million characters. The error calls the file {@code kind}. */
    public static String read(Path file, String kind) {
        return read(file, 10_000_000, text -> "is longer than the limit of 10 million characters for " + kind);
    }

    /** Applies {@link #decode} to the input. If the input is binary, closes and rejects it. */
    public static void requireText(DecompressingInput input) throws IOException {
        if (decode(input).isEmpty()) {
            input.close();
            throw new BadInputException(input.file() + ": is binary, not text.");
        }
    }

    /**
     * Detects the input's encoding, skips any byte order mark, and transcodes UTF-16 and UTF-32 to UTF-8. Text in a
     * one-byte code page is left as it is, and reported as UTF-8.
     *
     * @return the encoding that was detected, or empty if the input is binary
     */
    public static Optional<Charset> decode(DecompressingInput input) throws IOException {
        byte[] sample = input.sample();
        String start = HexFormat.of().formatHex(sample, 0, Math.min(4, sample.length));
        Optional<String> mark = BYTE_ORDER_MARKS.keySet().stream()
                .filter(start::startsWith)
                .max(Comparator.comparingInt(String::length));
        Optional<Charset> charset =
                mark.isPresent() ? Optional.ofNullable(BYTE_ORDER_MARKS.get(mark.get())) : guessWithoutMark(sample);
        input.stream().skipNBytes(mark.orElse("").length() / 2);
        if (charset.isPresent() && !charset.get().equals(StandardCharsets.UTF_8)) {
            Reader text = new InputStreamReader(input.stream(), charset.get());
            input.wrap(ReaderInputStream.builder()
                    .setReader(text)
                    .setCharset(StandardCharsets.UTF_8)
                    .get());
        }
        return charset;
    }

    /** Whether the sample, which must have at least four bytes, starts with a UTF-32 byte order mark. */
    public static boolean isUtf32(byte[] sample) {
        return BYTE_ORDER_MARKS.containsKey(HexFormat.of().formatHex(sample, 0, Integer.BYTES));
    }

    /**
     * Guesses the encoding from the zero bytes. UTF-8 and one-byte text have none, and ASCII characters in UTF-16 have
     * one in every second byte. Returns empty for any other pattern, which is taken as binary.
     */
    private static Optional<Charset> guessWithoutMark(byte[] sample) {
        int[] zeros = new int[2];
        for (int i = 0; i < sample.length; i++) {
            zeros[i % 2] += sample[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] == 0) {
            return Optional.of(StandardCharsets.UTF_8);
        }
        boolean everySecond = Math.abs(zeros[0] - zeros[1]) >= sample.length / 3;
        return everySecond
                ? Optional.of(zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE)
                : Optional.empty();
    }

    /**
     * Returns the path that a setting names. A relative path in a scenario file starts at that file's folder, so that
     * the two files can be moved together.
     */
    public static Path pathOf(Setting name) {
        try {
            Path path = Path.of(name.asText());
            return name.file()
                    .filter(file -> !path.equals(DecompressingInput.STANDARD_INPUT))
                    .map(file -> Path.of(file).resolveSibling(path))
                    .orElse(path);
        } catch (InvalidPathException e) {
            throw name.expected("a file name");
        }
    }

    /**
     * Returns text from a file in a form that is safe to print: cut to 80 characters, with control characters blanked.
     */
    public static String shorten(String text) {
        return shorten(text, 80);
    }

    public static String shorten(String text, int maxChars) {
        return (text.length() > maxChars ? text.substring(0, maxChars) + "..." : text).replaceAll("\\p{Cc}", " ");
    }

    /** Returns an error that says in plain words why a file could not be read, for the caller to throw. */
    public static BadInputException unreadable(Path file, IOException cause) {
        if (Files.isDirectory(file)) {
            return new BadInputException(file + ": is a directory, not a file", cause);
        }
        if (!Files.exists(file) && !file.equals(DecompressingInput.STANDARD_INPUT)) {
            return new BadInputException(file + ": no such file", cause);
        }
        String why = cause.getMessage() == null ? "" : ": " + cause.getMessage();
        return new BadInputException(
                file
                        + (cause instanceof FileNotFoundException ? ": cannot be read" : ": is truncated or damaged")
                        + why,
                cause);
    }
}
