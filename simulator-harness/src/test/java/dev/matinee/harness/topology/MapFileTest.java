package dev.matinee.harness.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.ShortestPaths;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.protocol.server.Network;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads maps in both formats, with the flaws that those of the Internet Topology Zoo have. */
class MapFileTest {
    private static final String FLAWED = """
            <?xml version="1.0" encoding="utf-8"?>
            <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
              <key attr.name="Latitude" attr.type="double" for="node" id="d1"/>
              <key attr.name="Longitude" attr.type="double" for="node" id="d2"/>
              <key attr.name="label" attr.type="string" for="node" id="d3"/>
              <key attr.name="LinkSpeedRaw" attr.type="double" for="edge" id="d4"/>
              <graph edgedefault="undirected">
                <node id="9"><data key="d3">West</data><data key="d1">0</data><data key="d2">0</data></node>
                <node id="1"><data key="d3">East</data><data key="d1">0</data><data key="d2">90</data></node>
                <node id="2"><data key="d3">East</data></node>
                <node id="3"><data key="d3">Island</data></node>
                <edge source="9" target="1"><data key="d4">1.0E9</data></edge>
                <edge source="1" target="9"><data key="d4">2500000000.0</data></edge>
                <edge source="1" target="2"/>
                <edge source="2" target="2"/>
              </graph>
            </graphml>
            """;

    @TempDir
    private Path folder;

    private Settings read(String text, String keys) throws IOException {
        Path file = Files.writeString(folder.resolve("map"), text);
        return MapInliner.inline(Settings.parse(keys).with(SiteMap.KEY, file.toString()));
    }

    @Test
    void oneMessageNamesEveryFlawAndTheKeyThatSettlesIt() {
        assertThatThrownBy(() -> read(FLAWED, ""))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(
                        "to Island", "network.unconnected-sites = drop",
                        "no coordinates for East 2", "network.link-latency",
                        "repeated: West to East", "network.repeated-links = merge");
    }

    @Test
    void thoseKeysRepairTheMapAndAnotherJvmReadsTheSame() throws IOException {
        Settings settings =
                read(FLAWED, "network { unconnected-sites = drop, link-latency = 2ms, repeated-links = merge }");
        SiteMap map = SiteMap.read(settings).orElseThrow();

        assertThat(map.sites()).extracting(SiteMap.Site::name).containsExactly("West", "East", "East 2");
        assertThat(map.links())
                .extracting(SiteMap.Link::bitsPerSecond)
                .containsExactly(OptionalLong.of(3_500_000_000L), OptionalLong.empty());
        // A quarter of the equator is 10,007.5 km.
        assertThat(new ShortestPaths(map, Set.of()).latencyMicros(0, 2)).isEqualTo(50_038 + 2_000);
        assertThat(SiteMap.read(Settings.parse(settings.render()))).contains(map);
    }

    @Test
    void aDistOutranksTheCoordinatesAndALongMapLengthensTheTimeOut() throws IOException {
        Settings settings = read("""
                # A comment with a " in it, and 1e5.
                graph [ multigraph 1
                  node [ id 0 label "S&#227;o Paulo 1e5 x" lon 1.5e1 lat +2 ] node [ id 1 lon 0 lat 0 ]
                  edge [ id "e0" source 0 target "1" dist 2.0E4 bandwidth "10Gb/s" ] ]""", "");

        SiteMap map = SiteMap.read(settings).orElseThrow();
        assertThat(map.sites().get(0))
                .isEqualTo(new SiteMap.Site("São Paulo 1e5 x", Optional.of(new SiteMap.Coordinates(15, 2))));
        assertThat(map.links()).containsExactly(new SiteMap.Link(0, 1, 20_000, OptionalLong.of(10_000_000_000L)));
        assertThat(Network.read(settings).timeoutMicros()).isEqualTo(400_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        ''                                                                     | has no nodes
        graph [ node [ id 0 ]                                                  | is not valid GML: line
        graph [ node [ id 0 ] node [ id 0 ] ]                                  | two nodes with the id 0
        graph [ node [ id 0 ] edge [ source 0 target 1 ] ]                     | an edge to the id 1
        graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 dist -5 ] ] | is '-5', which is not a number from 0
        graph [ node [ id 0 ] edge [ source 0 ] ]                              | lacks its source or its target
        graph [ node [ id 0 lon 0 lat 100 ] ]                                  | latitude is '100'
        <graphml><graph>                                                       | is not valid GraphML: line 1
        <!DOCTYPE graphml SYSTEM "missing.dtd"><graphml/>                      | has a DOCTYPE
        """)
    void aFileThatIsNoMapIsRefused(String text, String message) {
        assertThatThrownBy(() -> read(text, ""))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
