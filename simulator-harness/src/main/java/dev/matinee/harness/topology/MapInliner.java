package dev.matinee.harness.topology;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.ServerDistances;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.protocol.server.Network;
import java.util.Map;
import java.util.TreeMap;

/**
 * Replaces the file that {@code network.topology} names by the map itself, written out in the settings. The settings
 * are sent to every JVM of a live run, so those JVMs do not need the file.
 */
public final class MapInliner {
    private MapInliner() {}

    /**
     * Returns the settings with any map written out. An automatic {@code network.timeout} is then made long enough for
     * the map's longest path.
     */
    public static Settings inline(Settings settings) {
        MapRepair.Choices repairs = MapRepair.Choices.read(settings);
        Setting topology = settings.get(SiteMap.KEY);
        if (topology.is("none")) {
            return settings;
        }
        Settings inlined = topology.isObject()
                ? settings
                : settings.with(
                        SiteMap.KEY, render(MapRepair.repair(MapFile.read(TextFile.pathOf(topology)), repairs)));
        if (!settings.get("network.timeout").is("auto")) {
            return inlined;
        }
        long longestMicros = ServerDistances.read(inlined).orElseThrow().longestMicros();
        long timeoutMicros =
                Network.autoTimeoutMicros(longestMicros + Network.read(settings).jitterMicros());
        return inlined.with("network.timeout", Math.min(Micros.MINUTE, timeoutMicros) + "us");
    }

    /** Returns the map in the form that {@link SiteMap#read} takes. */
    private static Map<String, Object> render(SiteMap map) {
        return Map.of(
                "sites", map.sites().stream().map(MapInliner::render).toList(),
                "links", map.links().stream().map(link -> render(map, link)).toList());
    }

    private static Map<String, Object> render(SiteMap.Site site) {
        Map<String, Object> fields = new TreeMap<>(Map.of("name", site.name()));
        site.coordinates().ifPresent(place -> {
            fields.put("longitude", place.longitude());
            fields.put("latitude", place.latitude());
        });
        return fields;
    }

    private static Map<String, Object> render(SiteMap map, SiteMap.Link link) {
        Map<String, Object> fields =
                new TreeMap<>(Map.of("from", map.nameOf(link.from()), "to", map.nameOf(link.to()), "km", link.km()));
        link.bitsPerSecond().ifPresent(bits -> fields.put("bandwidth", bits + "b/s"));
        return fields;
    }
}
