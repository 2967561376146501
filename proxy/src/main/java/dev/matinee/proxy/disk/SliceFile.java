package dev.matinee.proxy.disk;

import dev.matinee.proxy.http.Headers;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * The contents of a slice's file. The file has the slice's bytes, then a description (the components of
 * this record), and then a trailer of three ints: the description's length, its CRC-32C and a magic number. The bytes
 * come first so that they can be written, and read by clients, as they arrive.
 *
 * <p>The magic number gives the format. Format 1 is for status 200. In format 2, the description ends with the status.
 *
 * @param bytes the number of body bytes in the file
 * @param checksum the CRC-32C of those bytes
 */
record SliceFile(SliceKey slice, ResponseMeta meta, long bytes, int checksum) {
    private static final int FORMAT_1 = 0x4D544E01;
    private static final int FORMAT_2 = 0x4D544E02;
    private static final int TRAILER_BYTES = 3 * Integer.BYTES;
    private static final int MAX_DESCRIPTION_BYTES = 1 << 20;
    private static final int READ_BYTES = 1 << 16;

    /** Appends the description and the trailer to a file that has only the slice's bytes. */
    static SliceFile append(FileChannel file, SliceKey slice, ResponseMeta meta, long bytes) throws IOException {
        SliceFile content = new SliceFile(slice, meta, bytes, checksumOf(file, 0, bytes));
        byte[] description = content.describe();
        CRC32C checksum = new CRC32C();
        checksum.update(description);
        ByteBuffer rest = ByteBuffer.allocate(description.length + TRAILER_BYTES)
                .put(description)
                .putInt(description.length)
                .putInt((int) checksum.getValue())
                .putInt(meta.status() == 200 ? FORMAT_1 : FORMAT_2)
                .flip();
        while (rest.hasRemaining()) {
            file.write(rest, bytes + rest.position());
        }
        return content;
    }

    private byte[] describe() throws IOException {
        ByteArrayOutputStream description = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(description);
        for (String text : List.of(slice.resource(), slice.variant(), meta.version())) {
            out.writeUTF(text);
        }
        for (long number :
                List.of(slice.number(), bytes, meta.length(), meta.generatedAtMillis(), meta.lifetimeMillis())) {
            out.writeLong(number);
        }
        out.writeInt(checksum);
        out.writeInt(meta.headers().size());
        for (Map.Entry<String, String> field : meta.headers()) {
            out.writeUTF(field.getKey());
            out.writeUTF(field.getValue());
        }
        if (meta.status() != 200) {
            out.writeInt(meta.status());
        }
        return description.toByteArray();
    }

    /** Reads the description without verifying the slice's bytes. Throws if the description or trailer is damaged. */
    static SliceFile read(FileChannel file) throws IOException {
        ByteBuffer trailer = read(file, file.size() - TRAILER_BYTES, TRAILER_BYTES);
        int length = trailer.getInt();
        int descriptionChecksum = trailer.getInt();
        int format = trailer.getInt();
        long start = file.size() - TRAILER_BYTES - length;
        if (length < 0
                || length > MAX_DESCRIPTION_BYTES
                || descriptionChecksum != checksumOf(file, start, length)
                || (format != FORMAT_1 && format != FORMAT_2)) {
            throw new IOException("damaged");
        }
        return parse(
                new DataInputStream(
                        new ByteArrayInputStream(read(file, start, length).array())),
                format);
    }

    private static SliceFile parse(DataInputStream in, int format) throws IOException {
        String resource = in.readUTF();
        String variant = in.readUTF();
        String version = in.readUTF();
        SliceKey slice = new SliceKey(resource, variant, in.readLong());
        long bytes = in.readLong();
        long length = in.readLong();
        long generatedAtMillis = in.readLong();
        long lifetimeMillis = in.readLong();
        int checksum = in.readInt();
        HttpHeaders headers = new DefaultHttpHeaders();
        for (int fields = in.readInt(); fields > 0; fields--) {
            headers.add(in.readUTF(), in.readUTF());
        }
        if (bytes < length) {
            // The first release stored a slice's own digests.
            Headers.removeContentDigests(headers);
        }
        ResponseMeta meta = new ResponseMeta(
                format == FORMAT_1 ? 200 : in.readInt(), headers, length, version, generatedAtMillis, lifetimeMillis);
        return new SliceFile(slice, meta.withCurrentVersionForm(), bytes, checksum);
    }

    static int checksumOf(FileChannel file, long from, long bytes) throws IOException {
        CRC32C checksum = new CRC32C();
        for (long done = 0; done < bytes; done += READ_BYTES) {
            checksum.update(read(file, from + done, (int) Math.min(READ_BYTES, bytes - done)));
        }
        return (int) checksum.getValue();
    }

    private static ByteBuffer read(FileChannel file, long from, int bytes) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocate(bytes);
        while (buffer.hasRemaining()) {
            if (from < 0 || file.read(buffer, from + buffer.position()) < 0) {
                throw new EOFException("cut short");
            }
        }
        return buffer.flip();
    }
}
