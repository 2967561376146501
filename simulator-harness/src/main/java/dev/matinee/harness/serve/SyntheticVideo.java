package dev.matinee.harness.serve;

import dev.matinee.core.catalog.Video;
import io.netty.buffer.ByteBuf;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A video whose bytes are made up from the run's seed, so that the origin and the clients know them without a file.
 * Each group of eight bytes is a hash of its position, so a byte from another place or another video is noticed.
 *
 * @param salt a part of the path that has no effect on the bytes. {@link VideoNamer} chooses it.
 */
record SyntheticVideo(long seed, long id, long sizeBytes, long salt) {
    private static final Pattern PATH = Pattern.compile("/videos/(\\d{1,19})/(\\d{1,19})/(\\d{1,18})");

    static SyntheticVideo of(long seed, Video video) {
        return new SyntheticVideo(seed, video.id(), video.sizeBytes(), 0);
    }

    /** Returns the video that has this path, if any has. */
    static Optional<SyntheticVideo> atPath(long seed, String path) {
        Matcher parts = PATH.matcher(path);
        return parts.matches()
                ? Optional.of(new SyntheticVideo(
                        seed,
                        Long.parseUnsignedLong(parts.group(1)),
                        Long.parseUnsignedLong(parts.group(2)),
                        Long.parseLong(parts.group(3))))
                : Optional.empty();
    }

    String path() {
        return "/videos/" + id + "/" + sizeBytes + "/" + salt;
    }

    SyntheticVideo withNextSalt() {
        return new SyntheticVideo(seed, id, sizeBytes, salt + 1);
    }

    /** Appends this many of the video's bytes to the buffer. */
    ByteBuf write(ByteBuf buffer, long fromByte, int bytes) {
        long key = HashCommon.murmurHash3(HashCommon.murmurHash3(seed) + id) + sizeBytes;
        long position = fromByte;
        while (position < fromByte + bytes) {
            long word = HashCommon.murmurHash3(key ^ (position / Long.BYTES));
            if (position % Long.BYTES == 0 && position + Long.BYTES <= fromByte + bytes) {
                buffer.writeLongLE(word);
                position += Long.BYTES;
            } else {
                buffer.writeByte((int) (word >>> (position % Long.BYTES * Byte.SIZE)));
                position++;
            }
        }
        return buffer;
    }

    /** Returns whether the buffer's readable bytes are those of the video from this position on. */
    boolean matches(ByteBuf buffer, long fromByte) {
        int bytes = buffer.readableBytes();
        ByteBuf expected = write(buffer.alloc().heapBuffer(bytes), fromByte, bytes);
        try {
            return fromByte + bytes <= sizeBytes && expected.nioBuffer().equals(buffer.nioBuffer());
        } finally {
            expected.release();
        }
    }
}
