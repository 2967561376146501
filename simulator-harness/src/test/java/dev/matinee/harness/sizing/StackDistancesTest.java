package dev.matinee.harness.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests stack distances against a plain list in order of recency. */
class StackDistancesTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 40, 5000})
    void distancesAreTheBytesAboveAVideoInTheStackThroughManyCompactions(int videos) {
        Random random = new Random(videos);
        StackDistances distances = new StackDistances();
        IntArrayList leastRecentFirst = new IntArrayList();
        for (int request = 0; request < 25_000; request++) {
            int video = Math.min(leastRecentFirst.size(), random.nextInt(videos));
            int position = leastRecentFirst.lastIndexOf(video);
            long expected = position < 0 ? StackDistances.INFINITE : 0;
            for (int above = position; position >= 0 && above < leastRecentFirst.size(); above++) {
                expected += sizeOf(leastRecentFirst.getInt(above));
            }

            assertThat(distances.request(video, sizeOf(video))).isEqualTo(expected);
            leastRecentFirst.rem(video);
            leastRecentFirst.add(video);
        }
    }

    private static long sizeOf(int video) {
        return (video % 13 + 1) * 1_000_000_007L;
    }
}
