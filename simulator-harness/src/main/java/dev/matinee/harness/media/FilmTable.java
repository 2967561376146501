package dev.matinee.harness.media;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The segments of a real film. They repeat after its end, so that a live channel can show it for any time. */
final class FilmTable implements SegmentTable {
    /** The film at one bit rate, with the size of each segment. */
    record Rendition(long bitsPerSecond, LongList sizesBytes) {}

    private final List<Rendition> renditions;
    private final LongList ladder;
    private final long longestMicros;
    private final long largestBytes;

    /** The start of each segment, and then the end of the film. */
    private final long[] startsMicros;

    /** Each rendition must have one size for each of the lengths. The renditions may be in any order. */
    FilmTable(LongList lengthsMicros, List<Rendition> renditions) {
        this.renditions = renditions.stream()
                .sorted(Comparator.comparingLong(Rendition::bitsPerSecond))
                .toList();
        this.ladder = LongArrayList.toList(this.renditions.stream().mapToLong(Rendition::bitsPerSecond));
        this.longestMicros = lengthsMicros.longStream().max().orElseThrow();
        this.largestBytes = renditions.stream()
                .flatMapToLong(rendition -> rendition.sizesBytes().longStream())
                .max()
                .orElseThrow();
        this.startsMicros = new long[lengthsMicros.size() + 1];
        for (int segment = 0; segment < lengthsMicros.size(); segment++) {
            startsMicros[segment + 1] = startsMicros[segment] + lengthsMicros.getLong(segment);
        }
    }

    private int segmentCount() {
        return startsMicros.length - 1;
    }

    long lengthMicros() {
        return startsMicros[segmentCount()];
    }

    @Override
    public LongList ladder() {
        return ladder;
    }

    @Override
    public long segmentMicros() {
        return longestMicros;
    }

    @Override
    public long startMicros(int segment) {
        return segment / segmentCount() * lengthMicros() + startsMicros[segment % segmentCount()];
    }

    @Override
    public int segmentAt(long micros) {
        int found = Arrays.binarySearch(startsMicros, micros % lengthMicros());
        long segment = micros / lengthMicros() * segmentCount() + (found >= 0 ? found : -found - 2);
        return (int) Math.min(Integer.MAX_VALUE - 1, segment);
    }

    @Override
    public long sizeBytes(int segment, int level) {
        return renditions.get(level).sizesBytes().getLong(segment % segmentCount());
    }

    @Override
    public long largestBytes() {
        return largestBytes;
    }
}
