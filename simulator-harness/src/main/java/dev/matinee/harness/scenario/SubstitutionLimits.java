package dev.matinee.harness.scenario;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Estimates what a scenario's substitutions expand to, and rejects the scenario if that is too long or too deep.
 *
 * <p>A value that names another value twice is twice as long, so forty short lines can expand to a terabyte. The
 * estimate is made on the unresolved values, in time that grows only with their length.
 */
final class SubstitutionLimits {
    /** Matches a substitution in a rendered value. Group 1 is its path. */
    private static final Pattern SUBSTITUTION = Pattern.compile("\\$\\{\\??([^}]*+)}");

    /** About how many characters a value has once it is resolved, and its longest chain of substitutions. */
    private record Expansion(double chars, int levels) {}

    private static final Expansion NOTHING = new Expansion(0, 0);

    private final ConfigObject root;
    private final Map<String, Expansion> byPath = new HashMap<>();

    /** The paths whose expansion is being estimated, each because the one before it refers to it. */
    private final Set<String> pathsInProgress = new HashSet<>();

    private double totalChars;

    private SubstitutionLimits(ConfigObject root) {
        this.root = root;
    }

    static void check(Config unresolved) {
        if (!unresolved.isResolved()) {
            new SubstitutionLimits(unresolved.root()).checkKeys(List.of(), unresolved.root());
        }
    }

    /**
     * Estimates each key below an object by itself, so that a key's references to its earlier values are recognised.
     */
    private void checkKeys(List<String> path, ConfigObject object) {
        for (String key : object.keySet()) {
            List<String> keyPath = Stream.concat(path.stream(), Stream.of(key)).toList();
            ConfigValue value = requireNonNull(object.get(key));
            if (value instanceof ConfigObject inner && hasKnownKeys(inner)) {
                checkKeys(keyPath, inner);
            } else {
                totalChars += expand(ConfigUtil.joinPath(keyPath), value).chars();
                requireWithinLimit(totalChars, value);
            }
        }
    }

    /** Returns false for an empty object, and for one merged with a substitution, whose keys are not known yet. */
    private static boolean hasKnownKeys(ConfigObject object) {
        try {
            return !object.keySet().isEmpty();
        } catch (ConfigException.NotResolved merged) {
            return false;
        }
    }

    /**
     * Estimates the expansion of a value.
     *
     * <p>A key that refers to its own earlier value is rendered as all its definitions, with commas between them. Each
     * definition multiplies the length by the number of such references that it has.
     */
    private Expansion expand(ConfigValue value) {
        String text = value.render(ConfigRenderOptions.concise());
        double chars = text.length();
        double factor = 1;
        int levels = 0;
        int nesting = 0;
        int selfReferences = 0;
        int scanned = 0;
        for (Matcher reference = SUBSTITUTION.matcher(text); reference.find(); scanned = reference.end()) {
            for (char character : text.substring(scanned, reference.start()).toCharArray()) {
                nesting += "[{".indexOf(character) >= 0 ? 1 : 0;
                nesting -= "]}".indexOf(character) >= 0 ? 1 : 0;
                selfReferences = character == ',' && nesting == 0 ? 0 : selfReferences;
            }
            if (!pathsInProgress.contains(reference.group(1))) {
                Expansion target = expand(reference.group(1), value);
                chars += target.chars();
                levels = Math.max(levels, target.levels() + 1);
            } else if (++selfReferences > 1) {
                factor *= selfReferences / (selfReferences - 1.0);
            }
        }
        requireWithinLimit(chars * factor, value);
        requireFewLevels(levels, value);
        return new Expansion(chars * factor, levels);
    }

    /** The estimate counts quotes that the user's text may not have, so it is allowed twice the limit. */
    private static void requireWithinLimit(double chars, ConfigValue value) {
        if (chars > 2.0 * ScenarioLimits.MAX_CHARS) {
            throw overLimit(value, "expand to more than the limit of 10 million characters");
        }
    }

    private static void requireFewLevels(int levels, ConfigValue value) {
        if (levels > ScenarioLimits.MAX_NESTING) {
            throw overLimit(value, "have more than the limit of 100 levels of nesting");
        }
    }

    private Expansion expand(String path, ConfigValue referrer) {
        if (!byPath.containsKey(path)) {
            requireFewLevels(pathsInProgress.size(), referrer);
            pathsInProgress.add(path);
            byPath.put(path, valueAt(path).map(this::expand).orElse(NOTHING));
            pathsInProgress.remove(path);
        }
        return byPath.getOrDefault(path, NOTHING);
    }

    /** Returns the value at the path, or the unresolved value that encloses it, or empty if there is neither. */
    private Optional<ConfigValue> valueAt(String path) {
        ConfigValue value = root;
        try {
            for (String key : ConfigUtil.splitPath(path)) {
                value = value instanceof ConfigObject object ? object.get(key) : value;
            }
        } catch (ConfigException notResolvedOrNoPath) {
            return Optional.ofNullable(value).filter(enclosing -> !enclosing.equals(root));
        }
        return Optional.ofNullable(value);
    }

    private static BadInputException overLimit(ConfigValue value, String what) {
        return new BadInputException(Setting.location(value.origin()) + ": the scenario's substitutions " + what);
    }
}
