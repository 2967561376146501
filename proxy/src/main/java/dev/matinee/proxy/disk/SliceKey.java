package dev.matinee.proxy.disk;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;

/**
 * Identifies one slice: an aligned part of a response's body. The key does not include the response's version.
 *
 * @param resource the slice size, the origin and the request target
 * @param variant the values of the request fields that the response varies by, or empty if it does not vary
 * @param number the slice's index in the body, from zero
 */
public record SliceKey(String resource, String variant, long number) {
    /**
     * Returns the first 64 bits of the key's SHA-256. The store and the directory use this as the slice's video id, and
     * the slice's file is named after it. It is computed on each call.
     */
    public long id() {
        try {
            byte[] name = (resource + variant + "\n" + number).getBytes(StandardCharsets.UTF_8);
            return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(name))
                    .getLong();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }

    /** Returns the names of the request fields that the variant is made of. */
    public List<String> varyNames() {
        return variant.lines()
                .skip(1)
                .map(line -> line.replaceFirst("(?s):.*", ""))
                .toList();
    }

    /** Returns whether both are slices of one variant of one resource. */
    public boolean isOfSameResponseAs(SliceKey other) {
        return resource.equals(other.resource) && variant.equals(other.variant);
    }

    /** Returns the key of another slice of the same response. */
    public SliceKey at(long otherNumber) {
        return new SliceKey(resource, variant, otherNumber);
    }
}
