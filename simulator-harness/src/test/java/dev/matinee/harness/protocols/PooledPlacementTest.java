package dev.matinee.harness.protocols;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.testkit.ScriptRunner;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that pooled placement leaves two proxies with one copy of a video between them. */
class PooledPlacementTest {

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void twoProxiesThatAlwaysDecideAtOnceSettleOnOneCopyOfEachVideo(long video) {
        ScriptRunner script = ScriptRunner.start("servers { count = 2, capacity = 4 }, directory.placement = pooled");
        List<String> transcript = new ArrayList<>();
        for (int round = 0; round < 50; round++) {
            for (long wanted : new long[] {video, video, video + 10}) {
                transcript.addAll(script.run("request proxy-1 size=4 video=" + wanted));
                transcript.addAll(script.run("request proxy-2 size=4 video=" + wanted));
                transcript.addAll(script.run("settle"));
            }
        }
        assertThat(script.run("show").stream().filter(line -> line.matches("proxy-. holds .*")))
                .map(line -> line.substring(line.indexOf("holds")))
                .containsExactlyInAnyOrder("holds " + video + ":4", "holds " + (video + 10) + ":4");
        assertThat(transcript).filteredOn(line -> line.contains(" Update ")).hasSize(3);
    }

    @Test
    void aStoreThatCannotWeighCopiesIsNotOfferedWhatAPeerHas() {
        ScriptRunner script = ScriptRunner.start("servers.count = 2, directory.placement = pooled, store.policy = lru");
        script.run("quietly request proxy-1 video=1 size=4");
        assertThat(script.run("request proxy-2 video=1")).last().asString().contains("outcome=PEER_HIT");
    }
}
