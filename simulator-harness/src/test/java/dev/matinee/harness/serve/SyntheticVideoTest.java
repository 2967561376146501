package dev.matinee.harness.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The check of the clients' bytes can fail. */
class SyntheticVideoTest {
    private static final SyntheticVideo VIDEO = new SyntheticVideo(1, 7, 1000, 0);

    private static ByteBuf bytesOf(SyntheticVideo video, int from, int count) {
        return video.write(Unpooled.buffer(), from, count);
    }

    @Test
    void anyRangeIsThatPartOfTheWhole() {
        ByteBuf whole = bytesOf(VIDEO, 0, 1000);
        for (int from = 0; from < 20; from++) {
            assertThat(VIDEO.matches(whole.slice(from, 3 * from), from)).isTrue();
        }
    }

    @Test
    void oneWrongBitIsNoticedWhereverItIs() {
        for (int position = 0; position < 40; position++) {
            ByteBuf bytes = bytesOf(VIDEO, 3, 40);
            assertThat(VIDEO.matches(bytes.setByte(position, bytes.getByte(position) ^ 1), 3))
                    .isFalse();
        }
    }

    @Test
    void bytesFromAnotherPlaceVideoOrSeedAreNoticed() {
        assertThat(List.of(
                        bytesOf(VIDEO, 8, 16),
                        bytesOf(new SyntheticVideo(1, 8, 1000, 0), 0, 16),
                        bytesOf(new SyntheticVideo(2, 7, 1000, 0), 0, 16)))
                .noneMatch(bytes -> VIDEO.matches(bytes, 0));
        assertThat(VIDEO.matches(bytesOf(VIDEO, 990, 11), 990)).isFalse();
    }
}
