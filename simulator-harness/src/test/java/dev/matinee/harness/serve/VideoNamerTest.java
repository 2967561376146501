package dev.matinee.harness.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.TestScenarios;
import dev.matinee.protocol.runtime.ServableDeployment;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real proxies divide the videos among them as virtual ones do, whichever port the origin has. */
class VideoNamerTest {
    @ParameterizedTest
    @ValueSource(strings = {"directory.lookup=carp", "directory.placement=pooled"})
    void theHashOfAPathPrefersTheSameProxiesAsThatOfTheVideo(String placement) {
        ServableDeployment deployment = (ServableDeployment)
                TestScenarios.of("servers.count=3", placement).deployment();
        for (int id = 0; id < 100; id++) {
            VideoNamer namer = new VideoNamer(1, "1048576 http://127.0.0.1:" + (40_000 + id), deployment);
            SyntheticVideo video = namer.name(new Video(id, 1000, 8000));
            assertThat(deployment.preferredKeepersOf(namer.sliceIdOf(video)))
                    .hasSize(3)
                    .isEqualTo(deployment.preferredKeepersOf(id));
            assertThat(SyntheticVideo.atPath(1, video.path())).contains(video);
        }
    }
}
