package dev.matinee.harness.trace.block;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An append-only list of blocks that can be read any number of times. The first blocks stay in memory, and the rest go
 * to a temporary file that is deleted on close. Once all blocks are added, several threads may read at once.
 */
public final class BlockSpool implements Closeable, Iterable<RequestBlock> {
    private static final int BLOCKS_IN_MEMORY = 64;

    private final List<RequestBlock> inMemory = new ArrayList<>();

    /** Where each block in the file starts, followed by the file's length. */
    private final LongArrayList offsets = LongArrayList.of(0);

    private @Nullable FileChannel file;
    private int blockCount;

    public int blockCount() {
        return blockCount;
    }

    public void add(RequestBlock block) {
        if (blockCount++ < BLOCKS_IN_MEMORY) {
            inMemory.add(block);
            return;
        }
        ByteBuffer bytes = BlockCodec.encode(block);
        offsets.add(offsets.topLong() + bytes.remaining());
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("matinee", ".trace"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            while (bytes.hasRemaining()) {
                file.write(bytes);
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** Returns the block at an index, counted from 0. */
    public RequestBlock get(int index) {
        if (index < BLOCKS_IN_MEMORY) {
            return inMemory.get(index);
        }
        long offset = offsets.getLong(index - BLOCKS_IN_MEMORY);
        ByteBuffer bytes = BlockCodec.allocate((int) (offsets.getLong(index - BLOCKS_IN_MEMORY + 1) - offset));
        try {
            while (bytes.hasRemaining()) {
                if (requireNonNull(file).read(bytes, offset + bytes.position()) < 0) {
                    throw new EOFException();
                }
            }
        } catch (IOException e) {
            throw failed(e);
        }
        RequestBlock block = BlockCodec.decode(bytes.clear());
        block.progress = (index + 1.0) / blockCount;
        return block;
    }

    /** Returns a new spool with the requests that a step adds for each block of this one, and closes this one. */
    public BlockSpool rewrite(BiConsumer<RequestBlock, BlockBuilder> step) {
        BlockSpool rewritten = new BlockSpool();
        BlockBuilder out = new BlockBuilder(rewritten::add);
        forEach(block -> step.accept(block, out));
        out.flush();
        close();
        return rewritten;
    }

    @Override
    public Iterator<RequestBlock> iterator() {
        return IntStream.range(0, blockCount).mapToObj(this::get).iterator();
    }

    private static RunFailedException failed(IOException cause) {
        return new RunFailedException(
                "could not keep the trace in " + System.getProperty("java.io.tmpdir") + " (" + cause.getMessage()
                        + "). Name another folder, as in MATINEE_OPTS=-Djava.io.tmpdir=DIR",
                cause);
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }
}
