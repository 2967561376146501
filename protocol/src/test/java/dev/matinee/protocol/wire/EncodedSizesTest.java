package dev.matinee.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Reply;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

/** The sizes that a replay works out without encoding anything are those of the codec. */
class EncodedSizesTest {
    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());

    @Property(seed = "1", tries = 100)
    void aRequestAndItsAnswerHaveTheirEncodedSize(
            @ForAll @LongRange(min = 1) long number, @ForAll @IntRange(max = 62) int shift) {
        long large = Math.max(2, number);
        long small = Math.max(1, large >> shift);
        Settings settings = Settings.parse("");
        Outcome outcome = ProtocolRegistry.read(settings)
                .deploy(settings, new RandomStreams(1))
                .outcomes()
                .get(0);
        Video video = new Video(small, large, small);
        assertThat(EncodedSizes.ofRequestAndAnswer(large, video, small, small))
                .isEqualTo(codec.size(Request.upTo(large, video, small))
                        + codec.size(new Reply.Answer(large, outcome, small)));
    }
}
