package dev.matinee.proxy.disk;

import dev.matinee.core.BadInputException;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.transfer.DiskFootprint;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.util.concurrent.DefaultThreadFactory;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps on disk the slices that the store (the replacement policy) has decided to keep. This class makes no such
 * decision itself.
 *
 * <p>A slice is written under a temporary name and then renamed, so a crash of the process leaves it complete or
 * absent. Its checksum is verified before a file from an earlier run is first served, whenever the file's modification
 * time changes, and at least once a minute while the slice is in use. A damaged slice is deleted.
 *
 * <p>After {@link #load}, one thread adds and deletes all slice files, in the order of the store's decisions. Any
 * thread may look up and open slices.
 */
public final class DiskCache implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(DiskCache.class);

    private static final long REVERIFY_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final CacheFolder folder;
    private final DiskHealth health;
    private final long capacityBytes;
    private final SliceIndex index = new SliceIndex();
    /** The slices that the store holds, whether or not their files exist yet. Only the disk thread uses this set. */
    private final LongSet wantedIds = new LongOpenHashSet();

    private final ExecutorService diskThread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("disk", true));
    private final LongAdder damaged = new LongAdder();

    public DiskCache(Path path, long capacityBytes) {
        this.capacityBytes = capacityBytes;
        try {
            this.folder = CacheFolder.open(path);
        } catch (IOException e) {
            throw new BadInputException(path + ": cannot be used as a cache: " + e, e);
        }
        this.health = new DiskHealth(folder::usableBytes);
    }

    public DiskHealth health() {
        return health;
    }

    public PurgeHistory loadPurges() throws IOException {
        return folder.purgeFile().read();
    }

    /** Deletes the slices whose keys match, after all that has been queued so far, and completes with their ids. */
    public CompletableFuture<List<Long>> deleteWhere(Predicate<SliceKey> matches) {
        return CompletableFuture.supplyAsync(() -> deleteNow(matches), diskThread);
    }

    private List<Long> deleteNow(Predicate<SliceKey> matches) {
        List<Long> ids = index.idsWhere(matches);
        ids.forEach(this::delete);
        return ids;
    }

    /**
     * Deletes the slices that purges cover, and only then records those purges. If the record cannot be written, a
     * restart makes the peers send them again.
     *
     * @param then is given the slices' ids on the disk thread, before any later slice is stored
     */
    public void purge(Predicate<SliceKey> covered, PurgeHistory history, Consumer<List<Long>> then) {
        diskThread.execute(() -> {
            List<Long> ids = deleteNow(covered);
            folder.sync();
            try (TempFile tempFile = newTempFile()) {
                folder.purgeFile().write(history, tempFile);
            } catch (IOException e) {
                health.onWriteFailed(e);
            }
            then.accept(ids);
        });
    }

    /**
     * Indexes the slices that an earlier run left, and returns them oldest first. Deletes any that cannot be parsed.
     */
    public List<Holding> load() throws IOException {
        SortedMap<FileTime, List<Holding>> found = new TreeMap<>();
        for (Path path : folder.slicePaths()) {
            try (FileChannel file = FileChannel.open(path)) {
                SliceFile content = SliceFile.read(file);
                long id = content.slice().id();
                if (path.equals(folder.slicePath(id))) {
                    index.put(id, entryOf(content), content.meta());
                    found.computeIfAbsent(Files.getLastModifiedTime(path), time -> new ArrayList<>())
                            .add(new Holding(id, DiskFootprint.of(content.bytes())));
                }
            } catch (IOException e) {
                damaged.increment();
                Files.deleteIfExists(path);
            }
        }
        return found.values().stream().flatMap(List::stream).toList();
    }

    private static SliceIndex.Entry entryOf(SliceFile content) {
        return new SliceIndex.Entry(
                content.slice(),
                content.meta().version(),
                content.meta().length(),
                content.bytes(),
                content.checksum(),
                Optional.empty(),
                0);
    }

    /** Queues one decision of the store. A positive size admits the slice, and a size of zero evicts it. */
    public void applyStoreDecision(Holding change) {
        diskThread.execute(() -> {
            if (change.bytes() > 0) {
                wantedIds.add(change.video());
            } else {
                wantedIds.remove(change.video());
                delete(change.video());
            }
        });
    }

    /** Deletes the loaded slices that the store has not admitted again, as happens when the capacity has shrunk. */
    public CompletableFuture<Void> dropUnwanted() {
        return CompletableFuture.runAsync(
                () -> List.copyOf(index.ids()).stream()
                        .filter(id -> !wantedIds.contains((long) id))
                        .forEach(this::delete),
                diskThread);
    }

    private void delete(long id) {
        if (index.get(id).isPresent()) {
            index.remove(id);
            try {
                Files.deleteIfExists(folder.slicePath(id));
            } catch (IOException e) {
                LOG.warn("Could not delete {}: {}", folder.slicePath(id), e.toString());
            }
        }
    }

    /** Returns each list of request fields by which a cached response for this resource varies. */
    public Set<List<String>> varyNamesOf(String resource) {
        return index.varyNamesOf(resource);
    }

    /** Returns the latest metadata of the slice's response, if any slice of that response is on disk. */
    public Optional<ResponseMeta> metaOf(SliceKey slice) {
        return index.metaOf(slice);
    }

    /** Replaces the response's metadata in memory. Does nothing if no slice of the response is on disk. */
    public void updateMeta(SliceKey slice, ResponseMeta meta) {
        index.updateMeta(slice, meta);
    }

    /** Returns whether the index has this slice in this version. The file is not read. */
    public boolean holds(SliceKey slice, ResponseMeta meta) {
        return entry(slice.id(), slice, meta).isPresent();
    }

    private Optional<SliceIndex.Entry> entry(long id, SliceKey slice, ResponseMeta meta) {
        return index.get(id)
                .filter(entry -> entry.slice().equals(slice)
                        && entry.version().equals(meta.version())
                        && entry.length() == meta.length());
    }

    /**
     * Opens the slice if it is on disk, of this version and undamaged. The caller must close the file. The future is
     * already complete unless the checksum has to be verified, which happens on the disk thread.
     *
     * @param id the slice's {@link SliceKey#id}, which is passed in because it is costly to compute
     */
    public CompletableFuture<Optional<FileChannel>> open(long id, SliceKey slice, ResponseMeta meta) {
        Optional<SliceIndex.Entry> entry = entry(id, slice, meta);
        Optional<FileChannel> verified = entry.flatMap(indexed -> openIfVerified(id, indexed));
        return entry.isEmpty() || verified.isPresent()
                ? CompletableFuture.completedFuture(verified)
                : CompletableFuture.supplyAsync(
                        () -> entry(id, slice, meta).flatMap(indexed -> verifyAndOpen(id, indexed)), diskThread);
    }

    /**
     * Opens the file if its last verification still holds. A slice is removed from the index while its file is
     * replaced, so finding the same entry after opening shows that the expected file was opened.
     */
    private Optional<FileChannel> openIfVerified(long id, SliceIndex.Entry entry) {
        try {
            Path path = folder.slicePath(id);
            if (System.nanoTime() - entry.verifiedNanos() > REVERIFY_NANOS
                    || !entry.modified().equals(Optional.of(Files.getLastModifiedTime(path)))) {
                return Optional.empty();
            }
            FileChannel file = FileChannel.open(path);
            if (index.get(id).equals(Optional.of(entry))) {
                return Optional.of(file);
            }
            file.close();
            return Optional.empty();
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    /** Opens the file if its checksum is right, and otherwise deletes the slice. Runs on the disk thread. */
    private Optional<FileChannel> verifyAndOpen(long id, SliceIndex.Entry entry) {
        Path path = folder.slicePath(id);
        try (FileChannel file = FileChannel.open(path)) {
            FileTime modified = Files.getLastModifiedTime(path);
            if (SliceFile.checksumOf(file, 0, entry.bytes()) == entry.checksum()) {
                index.update(id, entry.verified(modified));
                return Optional.of(FileChannel.open(path));
            }
        } catch (IOException e) {
            if (String.valueOf(e.getMessage()).contains("Too many open files")) {
                // Running out of file descriptors does not mean that the slice is damaged.
                throw new UncheckedIOException(e);
            }
            LOG.warn("Could not read {}: {}", path, e.toString());
        }
        damaged.increment();
        delete(id);
        return Optional.empty();
    }

    public TempFile newTempFile() throws IOException {
        return new TempFile(folder.newTempPath());
    }

    /**
     * Stores some bytes of a temporary file as a slice. If the store does not want the slice, or there is no room, or
     * writing fails, the slice is not stored and the future still completes normally.
     *
     * @param bytes the slice's offsets in the temporary file
     * @param wholeFile whether the file has only these bytes, so that it can be renamed instead of copied
     * @param isPurged is asked on the disk thread, so that no slice is stored after the purge that covers it
     */
    public CompletableFuture<Void> commit(
            SliceKey slice,
            ResponseMeta meta,
            TempFile tempFile,
            ByteRange bytes,
            boolean wholeFile,
            BooleanSupplier isPurged) {
        return CompletableFuture.runAsync(
                () -> {
                    long id = slice.id();
                    long replaced = index.get(id)
                            .map(old -> DiskFootprint.of(old.bytes()))
                            .orElse(0L);
                    // The store counts a new version at the size of the old one, so the capacity is checked here too.
                    if (wantedIds.contains(id)
                            && !isPurged.getAsBoolean()
                            && index.usedBytes() - replaced + DiskFootprint.of(bytes.bytes()) <= capacityBytes) {
                        try (TempFile copy = wholeFile ? null : copyOf(tempFile, bytes)) {
                            install(id, slice, meta, copy == null ? tempFile : copy, bytes.bytes());
                        } catch (IOException e) {
                            health.onWriteFailed(e);
                        }
                    }
                },
                diskThread);
    }

    private TempFile copyOf(TempFile tempFile, ByteRange bytes) throws IOException {
        TempFile copy = newTempFile();
        try {
            for (long at = bytes.from(); at < bytes.to(); ) {
                long moved = tempFile.file().transferTo(at, bytes.to() - at, copy.file());
                if (moved == 0) {
                    throw new EOFException("the part has been cut short");
                }
                at += moved;
            }
            return copy;
        } catch (IOException e) {
            copy.close();
            throw e;
        }
    }

    private void install(long id, SliceKey slice, ResponseMeta meta, TempFile tempFile, long bytes) throws IOException {
        SliceFile content = SliceFile.append(tempFile.file(), slice, meta, bytes);
        ResponseMeta newest = index.metaOf(slice)
                .filter(known -> known.generatedAtMillis() > meta.generatedAtMillis()
                        && known.length() != ResponseMeta.UNKNOWN_LENGTH)
                .orElse(meta);
        index.remove(id);
        Path path = Files.move(tempFile.path(), folder.slicePath(id), StandardCopyOption.ATOMIC_MOVE);
        index.put(id, entryOf(content).verified(Files.getLastModifiedTime(path)), newest);
    }

    public long usedBytes() {
        return index.usedBytes();
    }

    public long damagedSlices() {
        return damaged.sum();
    }

    /** Waits up to five seconds for the queued writes, and then unlocks the folder. */
    @Override
    public void close() throws IOException {
        CompletableFuture.runAsync(() -> {}, diskThread)
                .completeOnTimeout(null, 5, TimeUnit.SECONDS)
                .join();
        folder.close();
    }
}
