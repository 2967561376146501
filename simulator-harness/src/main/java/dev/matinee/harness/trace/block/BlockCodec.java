package dev.matinee.harness.trace.block;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;

/** Converts a {@link RequestBlock} to and from the bytes that a {@link BlockSpool} keeps in its temporary file. */
final class BlockCodec {
    /** The number of rows, and whether the block has the columns for ranges and file sizes. */
    private static final int HEADER_BYTES = 2 * Integer.BYTES;

    /** The length of a block without the columns for ranges and file sizes. */
    private static final int PLAIN_BYTES = HEADER_BYTES + RequestBlock.CAPACITY * (2 * Long.BYTES + 2 * Integer.BYTES);

    /** The length of those two columns. */
    private static final int PART_BYTES = RequestBlock.CAPACITY * 2 * Long.BYTES;

    private BlockCodec() {}

    static ByteBuffer allocate(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
    }

    static ByteBuffer encode(RequestBlock block) {
        boolean hasParts = block.firstBytes != null;
        ByteBuffer bytes = allocate(PLAIN_BYTES + (hasParts ? PART_BYTES : 0));
        bytes.putInt(block.size).putInt(hasParts ? 1 : 0);
        bytes.asLongBuffer().put(block.micros).put(block.bytes);
        intColumnsOf(bytes).put(block.videos).put(block.clients);
        if (hasParts) {
            bytes.position(PLAIN_BYTES)
                    .asLongBuffer()
                    .put(requireNonNull(block.firstBytes))
                    .put(requireNonNull(block.fileBytes));
        }
        return bytes.clear();
    }

    static RequestBlock decode(ByteBuffer bytes) {
        RequestBlock block = new RequestBlock();
        block.size = bytes.getInt();
        boolean hasParts = bytes.getInt() == 1;
        bytes.asLongBuffer().get(block.micros).get(block.bytes);
        intColumnsOf(bytes).get(block.videos).get(block.clients);
        if (hasParts) {
            block.createPartColumns();
            bytes.position(PLAIN_BYTES)
                    .asLongBuffer()
                    .get(requireNonNull(block.firstBytes))
                    .get(requireNonNull(block.fileBytes));
        }
        return block;
    }

    private static IntBuffer intColumnsOf(ByteBuffer bytes) {
        return bytes.position(HEADER_BYTES + 2 * Long.BYTES * RequestBlock.CAPACITY)
                .asIntBuffer();
    }
}
