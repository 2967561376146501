package dev.matinee.harness.trace.text;

import com.github.luben.zstd.ZstdInputStream;
import dev.matinee.core.BadInputException;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * The bytes of a file or of standard input, decompressed if they are gzip, zstd, xz or bzip2. The compression is
 * recognised by its magic number, not by the file's name. {@link #sample} looks ahead without consuming anything, so a
 * format can be detected even on a pipe.
 */
public final class DecompressingInput implements Closeable {
    public static final Path STANDARD_INPUT = Path.of("-");

    public static final int SAMPLE_BYTES = 1 << 16;

    // The xz and zstd decompressors may each use up to about 1 GiB.
    private static final int XZ_MEMORY_KIB = 1 << 20;
    private static final int ZSTD_MAX_WINDOW_LOG = 30;

    /**
     * A pattern for the first bytes of each format, in hexadecimal. A zstd stream may begin with a skippable frame. In
     * bzip2 the block size is followed by the mark of a block or, if there is no data, by that of the stream's end. Zip
     * is recognised only to give a clear error.
     */
    private static final Map<String, String> FORMAT_BY_MAGIC = Map.of(
            "1f8b08", "gzip",
            "28b52ffd|502a4d18", "zstd",
            "fd377a585a00", "xz",
            "425a683[1-9](31415926|17724538)", "bzip2",
            "504b0304", "zip or a spreadsheet");

    private final Path file;
    private final FileInputStream raw;
    /** The file's size before decompression, or zero if it is not a regular file. */
    private final long length;

    private final String compression;
    private InputStream stream;

    private DecompressingInput(Path file, FileInputStream raw) throws IOException {
        this.file = file;
        this.raw = raw;
        this.length = canBeReadAgain(file) ? Files.size(file) : 0;
        this.stream = new BufferedInputStream(raw, SAMPLE_BYTES);
        this.compression = kindByMagic(peek(8), FORMAT_BY_MAGIC).orElse("");
        switch (compression) {
            case "" -> {}
            case "gzip" ->
                wrap(GzipCompressorInputStream.builder()
                        .setInputStream(stream)
                        .setDecompressConcatenated(true)
                        .get());
            case "zstd" -> wrap(new ZstdInputStream(stream).setLongMax(ZSTD_MAX_WINDOW_LOG));
            case "bzip2" -> wrap(new BZip2CompressorInputStream(stream, true));
            case "xz" -> wrap(new XZInputStream(stream, XZ_MEMORY_KIB));
            default -> throw new BadInputException(file + ": is " + compression + ". Unpack it, or save it as CSV.");
        }
    }

    /** Returns the kind of file whose pattern, in hexadecimal, these first bytes start with. */
    public static Optional<String> kindByMagic(byte[] firstBytes, Map<String, String> kindByPattern) {
        String start = HexFormat.of().formatHex(firstBytes);
        return kindByPattern.entrySet().stream()
                .filter(magic -> start.matches("(" + magic.getKey() + ").*"))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    public static DecompressingInput open(Path file) throws IOException {
        // Files.newInputStream is backed by a channel, and unlike FileInputStream it can fail on a pipe.
        FileInputStream raw = file.equals(STANDARD_INPUT)
                ? new FileInputStream(FileDescriptor.in)
                : new FileInputStream(file.toFile());
        try {
            return new DecompressingInput(file, raw);
        } catch (IOException | BadInputException e) {
            raw.close();
            throw e;
        }
    }

    /** Whether opening the path again gives the same bytes, which is not so for standard input, a pipe or a device. */
    public static boolean canBeReadAgain(Path file) {
        return !file.equals(STANDARD_INPUT) && Files.isRegularFile(file) && !file.startsWith("/dev");
    }

    public Path file() {
        return file;
    }

    /** Returns "gzip", "zstd", "xz" or "bzip2", or empty text if the input is not compressed. */
    public String compression() {
        return compression;
    }

    public InputStream stream() {
        return stream;
    }

    /** Replaces {@link #stream()} by a stream that reads from it, such as a decompressor or a transcoder. */
    void wrap(InputStream filtered) {
        stream = new BufferedInputStream(filtered, SAMPLE_BYTES);
    }

    /** Returns the next 64 KiB, or fewer at the end of the input, without consuming them. */
    public byte[] sample() throws IOException {
        return peek(SAMPLE_BYTES);
    }

    byte[] peek(int bytes) throws IOException {
        stream.mark(bytes);
        byte[] sample = stream.readNBytes(bytes);
        stream.reset();
        return sample;
    }

    /**
     * Returns the share of the file that has been read, from 0 to 1. Always zero for a pipe, whose length is unknown.
     */
    public double progress() {
        try {
            return length == 0 ? 0 : Math.min(1, (double) raw.getChannel().position() / length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }
}
