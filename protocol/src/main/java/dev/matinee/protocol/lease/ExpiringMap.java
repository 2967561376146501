package dev.matinee.protocol.lease;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A map whose entries expire, for recognising repeated messages in bounded memory. Expired entries are removed during
 * {@link #put}, so the map needs no timers.
 *
 * <p>A fixed number of the latest entries are kept even after they expire. Expiry is in media time, and in a sped-up
 * live run a repeat that is a moment late on the network is hours late in media time.
 */
public final class ExpiringMap<K, V> {
    /** One mapping, with the media time until which it must be kept. */
    public record Entry<K, V>(K key, V value, long untilMicros) {}

    private static final int MAX_ALWAYS_KEPT = 1024;

    /** Divided among the servers, because each server of a large cluster sees only its share of the requests. */
    private static final int ALWAYS_KEPT_PER_CLUSTER = 16_384;

    private static final int MIN_ALWAYS_KEPT = 16;

    private record Expiry<K>(long atMicros, long order, K key) implements Comparable<Expiry<K>> {
        @Override
        public int compareTo(Expiry<K> other) {
            return atMicros == other.atMicros
                    ? Long.compare(order, other.order)
                    : Long.compare(atMicros, other.atMicros);
        }
    }

    private final Map<K, V> values = new HashMap<>();

    /** The entries that are kept whether or not they have expired, in order of insertion. */
    private final Deque<Expiry<K>> latest = new ArrayDeque<>();

    /** All other entries, with the first to expire at the head. */
    private final PriorityQueue<Expiry<K>> older = new PriorityQueue<>();

    private final int alwaysKept;
    private long insertions;

    public ExpiringMap() {
        this(1);
    }

    /** Creates the map for one of this many servers, among which the cluster's requests are divided. */
    public ExpiringMap(int servers) {
        this.alwaysKept = Math.min(MAX_ALWAYS_KEPT, Math.max(MIN_ALWAYS_KEPT, ALWAYS_KEPT_PER_CLUSTER / servers));
    }

    public @Nullable V get(K key) {
        return values.get(key);
    }

    /**
     * Maps the key to the value until at least {@code untilMicros}, and removes expired entries. A key that is already
     * present gets the new value, but keeps its original expiry.
     */
    public void put(K key, V value, long nowMicros, long untilMicros) {
        if (values.put(key, value) == null) {
            latest.add(new Expiry<>(untilMicros, insertions++, key));
        }
        if (latest.size() > alwaysKept) {
            older.add(latest.remove());
        }
        while (!older.isEmpty() && older.element().atMicros() < nowMicros) {
            values.remove(older.remove().key());
        }
    }

    /** Returns all entries, in the order in which {@link #restore} needs them. */
    public List<Entry<K, V>> entries() {
        return Stream.concat(older.stream(), latest.stream())
                .map(expiry -> new Entry<>(expiry.key(), requireNonNull(values.get(expiry.key())), expiry.atMicros()))
                .toList();
    }

    /** Adds one of another map's {@link #entries}. Nothing expires, so that this map ends up the same as that one. */
    public void restore(K key, V value, long untilMicros) {
        put(key, value, Long.MIN_VALUE, untilMicros);
    }

    public int size() {
        return values.size();
    }
}
