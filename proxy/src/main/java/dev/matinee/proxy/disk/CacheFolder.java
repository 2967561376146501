package dev.matinee.proxy.disk;

import dev.matinee.core.BadInputException;
import dev.matinee.node.process.Polling;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * The folder of one proxy's disk cache. A marker file identifies the folder as a cache, names its format, and is locked
 * so that only one process uses the folder. Files whose names this class could not have generated are never changed or
 * deleted.
 */
final class CacheFolder implements Closeable {
    private static final String MARKER = "matinee-cache";
    private static final String FORMAT = "format=1\n";
    private static final Pattern SLICE_NAME = Pattern.compile("[0-9a-f]{16}\\.slice");
    private static final Pattern TEMP_NAME = Pattern.compile("[0-9a-f]{16}\\.part");

    /** How long to wait for the lock. A previous proxy whose parent was just killed takes a moment to exit. */
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(2);

    private static final Duration LOCK_POLL_INTERVAL = Duration.ofMillis(100);

    private final Path path;
    private final FileChannel marker;
    private final AtomicLong tempFileCount = new AtomicLong();

    private CacheFolder(Path path, FileChannel marker) {
        this.path = path;
        this.marker = marker;
    }

    /** Creates or opens the folder, locks it, and deletes the temporary files that an earlier run left. */
    static CacheFolder open(Path path) throws IOException {
        Path marker = Files.createDirectories(path).resolve(MARKER);
        if (!Files.exists(marker) && !list(path, file -> true).isEmpty()) {
            throw new BadInputException(
                    path + ": has files in it, and is no cache of Matinee's. Give another --cache-dir.");
        }
        CacheFolder folder = new CacheFolder(
                path,
                FileChannel.open(marker, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE));
        try {
            folder.lock();
            folder.checkFormat();
            for (Path unfinished : list(path, named(TEMP_NAME))) {
                Files.delete(unfinished);
            }
            return folder;
        } catch (IOException | BadInputException e) {
            folder.close();
            throw e;
        }
    }

    private void lock() throws IOException {
        try {
            if (!Polling.until(this::tryLock, LOCK_POLL_INTERVAL, LOCK_TIMEOUT)) {
                throw new BadInputException(path + ": is in use by another process. Give each its own --cache-dir.");
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private boolean tryLock() {
        try {
            return marker.tryLock() != null;
        } catch (OverlappingFileLockException heldByThisJvm) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Writes the format to a new marker, or checks that of an existing one. The marker is read through the locked
     * channel, because closing any other channel to the file would release the lock.
     */
    private void checkFormat() throws IOException {
        ByteBuffer expected = StandardCharsets.US_ASCII.encode(FORMAT);
        if (marker.size() == 0) {
            marker.write(expected.duplicate());
        }
        ByteBuffer found = ByteBuffer.allocate(FORMAT.length());
        marker.read(found, 0);
        if (!found.flip().equals(expected)) {
            throw new BadInputException(path + ": is a cache of a later Matinee; this one reads " + FORMAT.strip());
        }
    }

    private static Predicate<Path> named(Pattern name) {
        return file -> name.matcher(String.valueOf(file.getFileName())).matches()
                && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
    }

    private static List<Path> list(Path folder, Predicate<Path> wanted) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(wanted).toList();
        }
    }

    List<Path> slicePaths() throws IOException {
        return list(path, named(SLICE_NAME));
    }

    /** Returns the path of a slice's file. The name is the slice's id, so no part of a URL ever becomes a path. */
    Path slicePath(long id) {
        return path.resolve(HexFormat.of().toHexDigits(id) + ".slice");
    }

    PurgeFile purgeFile() {
        return new PurgeFile(path.resolve(MARKER + ".purges"));
    }

    /** Makes the deletions so far outlast a power failure. Not every system can do that for a folder. */
    void sync() {
        try (FileChannel entries = FileChannel.open(path)) {
            entries.force(true);
        } catch (IOException unsupported) {
            LoggerFactory.getLogger(CacheFolder.class).debug("Could not sync {}", path, unsupported);
        }
    }

    /** Returns how many more bytes the file system would take, or a large number if that cannot be told. */
    long usableBytes() {
        try {
            return Files.getFileStore(path).getUsableSpace();
        } catch (IOException e) {
            return Long.MAX_VALUE;
        }
    }

    Path newTempPath() {
        return path.resolve(HexFormat.of().toHexDigits(tempFileCount.incrementAndGet()) + ".part");
    }

    @Override
    public void close() throws IOException {
        marker.close();
    }
}
