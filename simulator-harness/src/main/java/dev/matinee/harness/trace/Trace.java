package dev.matinee.harness.trace;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import it.unimi.dsi.fastutil.objects.Object2IntMap;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A trace in memory, in time order with ties in file order.
 *
 * <p>Time starts at the first request. Videos and clients are numbered from 0 as they first appear in that order, so
 * how a file is sorted makes no difference.
 */
public final class Trace {
    private final long[] micros;
    private final long[] bytes;
    private final int[] videos;
    private final int[] clients;
    private final int videoCount;
    private final boolean hasClients;

    private Trace(Builder rows, int[] order) {
        long start = rows.micros.getLong(order[0]);
        micros = Arrays.stream(order)
                .mapToLong(row -> rows.micros.getLong(row) - start)
                .toArray();
        bytes = Arrays.stream(order).mapToLong(rows.bytes::getLong).toArray();
        videos = rows.videos.numberedIn(order);
        clients = rows.clients.numberedIn(order);
        videoCount = rows.videos.numbers.size();
        hasClients = rows.hasClients;
    }

    public int requests() {
        return micros.length;
    }

    public int videos() {
        return videoCount;
    }

    public boolean hasClients() {
        return hasClients;
    }

    public long micros(int row) {
        return micros[row];
    }

    public long bytes(int row) {
        return bytes[row];
    }

    public int video(int row) {
        return videos[row];
    }

    public int client(int row) {
        return clients[row];
    }

    /** Collects rows in file order. */
    static final class Builder {
        private final LongList micros = new LongArrayList();
        private final LongList bytes = new LongArrayList();
        private final Names videos = new Names();
        private final Names clients = new Names();
        private final boolean hasClients;

        Builder(boolean hasClients) {
            this.hasClients = hasClients;
        }

        void add(long atMicros, String video, long sizeBytes, String client) {
            micros.add(atMicros);
            bytes.add(sizeBytes);
            videos.add(video);
            clients.add(client);
        }

        boolean isEmpty() {
            return micros.isEmpty();
        }

        Trace build() {
            int[] order = IntStream.range(0, micros.size()).toArray();
            IntArrays.stableSort(order, (a, b) -> Long.compare(micros.getLong(a), micros.getLong(b)));
            return new Trace(this, order);
        }
    }

    /** A column of names. They are compared as text, so {@code 010} and {@code 10} differ. */
    private static final class Names {
        private final Object2IntMap<String> numbers = new Object2IntOpenHashMap<>();
        private final IntList column = new IntArrayList();

        void add(String name) {
            column.add(numbers.computeIfAbsent(name, unseen -> numbers.size()));
        }

        int[] numberedIn(int[] order) {
            int[] renumbered = new int[numbers.size()];
            Arrays.fill(renumbered, -1);
            int[] sorted = new int[order.length];
            int next = 0;
            for (int i = 0; i < order.length; i++) {
                int number = column.getInt(order[i]);
                if (renumbered[number] < 0) {
                    renumbered[number] = next++;
                }
                sorted[i] = renumbered[number];
            }
            return sorted;
        }
    }
}
