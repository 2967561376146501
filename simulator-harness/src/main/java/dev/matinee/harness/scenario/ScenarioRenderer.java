package dev.matinee.harness.scenario;

import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import dev.matinee.core.admission.FrameProfiles;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.media.SegmentCatalog;
import dev.matinee.harness.player.PlayerSettings;
import dev.matinee.harness.trace.text.TextFile;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a scenario as a single HOCON file that repeats its results from any folder. Includes and overrides are merged
 * in, and the paths of the files that it names are made absolute. Reports save this text as {@code resolved.conf}.
 */
public final class ScenarioRenderer {
    /** The keys whose values are paths, which may be relative to the scenario's folder. */
    private static final List<String> FILE_KEYS = List.of(
            "workload.trace", FrameProfiles.FILES, SiteMap.KEY, SegmentCatalog.FILM_KEY, PlayerSettings.LINK_KEY);

    private ScenarioRenderer() {}

    /**
     * Returns the scenario's text. Default values are listed only as comments, because some keys behave differently
     * when they are set explicitly, even to their default.
     */
    public static String of(ScenarioSource source) {
        Settings settings = source.resolve();
        StringBuilder text = new StringBuilder("format = 1\n");
        StringBuilder defaults = new StringBuilder("\n# The defaults in force:\n");
        for (String key : settings.keys()) {
            Setting setting = settings.get(key);
            // Skips "format", which is written first, and "sweep" and the keys below it, which are written afterwards.
            if (!key.matches("format|sweep(\\..*)?")) {
                (setting.isDefault() ? defaults.append("# ") : text)
                        .append(key)
                        .append(" = ")
                        .append(renderValue(key, setting))
                        .append('\n');
            }
        }
        List<Sweep.Axis> axes = Sweep.axes(source);
        if (!axes.isEmpty()) {
            text.append("sweep {\n");
            axes.forEach(axis -> text.append("  \"")
                    .append(axis.key())
                    .append("\" = ")
                    .append(renderValues(axis))
                    .append('\n'));
            text.append("}\n");
        }
        return text.append(defaults).toString();
    }

    private static String renderValues(Sweep.Axis axis) {
        return axis.values().stream()
                .map(value -> axis.hasVariants()
                        ? renderVariant((ConfigObject) value)
                        : renderValue(axis.key(), Setting.of(axis.key(), value)))
                .collect(Collectors.joining(", ", "[", "]"));
    }

    private static String renderVariant(ConfigObject variant) {
        Settings variantSettings = new Settings(variant.toConfig());
        return variantSettings.keys().stream()
                .map(key -> key + " = " + renderValue(key, variantSettings.get(key)))
                .collect(Collectors.joining(", ", "{ ", " }"));
    }

    /** Returns an assignment for each key that names a map, a film or a link, which holds in any folder. */
    public static List<String> absolutePaths(Settings settings) {
        return Stream.of(SiteMap.KEY, SegmentCatalog.FILM_KEY, PlayerSettings.LINK_KEY)
                .filter(key ->
                        !settings.get(key).isDefault() && !settings.get(key).isObject())
                .map(key -> key + "=" + renderValue(key, settings.get(key)))
                .toList();
    }

    private static boolean isBitRateOfLink(String key, Setting setting) {
        return key.equals(PlayerSettings.LINK_KEY) && !setting.isList() && !PlayerSettings.namesRecording(setting);
    }

    private static String renderValue(String key, Setting setting) {
        if (!FILE_KEYS.contains(key)
                || setting.is("none")
                || setting.is("-")
                || setting.isObject()
                || isBitRateOfLink(key, setting)) {
            return setting.value().render(ConfigRenderOptions.concise());
        }
        return setting.isList()
                ? setting.asList().stream()
                        .map(file -> renderValue(key, file))
                        .collect(Collectors.joining(", ", "[", "]"))
                : ConfigUtil.quoteString(
                        TextFile.pathOf(setting).toAbsolutePath().normalize().toString());
    }
}
