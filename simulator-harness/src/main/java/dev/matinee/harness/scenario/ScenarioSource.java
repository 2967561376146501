package dev.matinee.harness.scenario;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigResolveOptions;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.trace.format.WrongFileCheck;
import dev.matinee.harness.trace.text.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A scenario as the user wrote it, together with the command line's overrides and sweeps. It is immutable: each change
 * returns a copy, and a later override of a key wins over an earlier one.
 *
 * <p>Nothing but the syntax is checked until {@link #resolve} merges in the defaults.
 */
public final class ScenarioSource {
    /** The scenario with every override applied, but without the defaults. */
    private final Config config;
    /** Only the command line's overrides. A key that is set here is no longer swept. */
    private final Config overrides;

    /** The swept keys that the command line has added. */
    private final List<Sweep.Axis> commandLineAxes;

    private ScenarioSource(Config config, Config overrides, List<Sweep.Axis> commandLineAxes) {
        this.config = config;
        this.overrides = overrides;
        this.commandLineAxes = commandLineAxes;
    }

    public static ScenarioSource defaults() {
        return new ScenarioSource(ConfigFactory.empty(), ConfigFactory.empty(), List.of());
    }

    public static ScenarioSource file(Path file) {
        Config config;
        try {
            config = translatingErrors(() -> ScenarioParser.parse(file));
        } catch (BadInputException notAScenario) {
            WrongFileCheck.requireNoTrace(file);
            throw notAScenario;
        }
        if (config.isEmpty()) {
            throw new BadInputException(file + ": sets nothing. A scenario needs a key, such as protocol = directory");
        }
        return new ScenarioSource(config, ConfigFactory.empty(), List.of());
    }

    /** Parses a scenario that is not in a file. Error messages give {@code name} in place of a file name. */
    public static ScenarioSource text(String name, String hocon) {
        return new ScenarioSource(
                translatingErrors(() -> ScenarioParser.parseOption(name, hocon)), ConfigFactory.empty(), List.of());
    }

    /**
     * Returns a copy with {@code KEY=VALUE} applied. Only a list, an object or a quoted value is parsed as HOCON. Any
     * other value is taken literally, so a path needs no quotes. If the key names a sweep's list of variants, the value
     * selects one of them.
     */
    public ScenarioSource set(String assignment) {
        String[] parts = splitAssignment("--set", assignment, "servers.count=5");
        if (isVariantAxis(parts[0])) {
            return sweep("--set", parts[0], List.of(parts[1]));
        }
        // The pattern matches a value that starts with [, { or a double quote.
        if (!parts[1].matches("(?s)[\\[{\"].*")) {
            return with("--set", parts[0], parts[1]);
        }
        return overriddenBy(translatingErrors(() -> ScenarioParser.parseOption("--set", parts[0] + "=" + parts[1])));
    }

    public ScenarioSource setAll(List<String> assignments) {
        ScenarioSource changed = this;
        for (String assignment : assignments) {
            changed = changed.set(assignment);
        }
        return changed;
    }

    /** Returns a copy that also sweeps a key, given as {@code KEY=A,B,C}. */
    public ScenarioSource sweep(String assignment) {
        String[] parts = splitAssignment("--sweep", assignment, "servers.count=2,4,8");
        return sweep("--sweep", parts[0], List.of(parts[1].split(",", -1)));
    }

    /** Returns a copy that also sweeps the key over the values. Error messages name {@code option} as their origin. */
    public ScenarioSource sweep(String option, String key, List<String> values) {
        if (!Sweep.canVary(key)) {
            throw new BadInputException(option + ": " + key + " cannot be swept");
        }
        if (values.isEmpty() || isGiven(key)) {
            throw new BadInputException(
                    option + ": " + key + (values.isEmpty() ? " needs a value" : " is given twice"));
        }
        Sweep.Axis axis = new Sweep.Axis(
                key,
                values.stream()
                        .map(value -> ConfigValueFactory.fromAnyRef(value.strip(), option))
                        .toList());
        return new ScenarioSource(
                config,
                overrides,
                Stream.concat(commandLineAxes.stream(), Stream.of(axis)).toList());
    }

    private static String[] splitAssignment(String option, String assignment, String example) {
        String[] parts = assignment.split("=", 2);
        if (parts.length < 2 || !isKey(parts[0].strip())) {
            throw new BadInputException(
                    option + ": expected KEY=VALUE, as in " + example + ", not '" + TextFile.shorten(assignment) + "'");
        }
        return new String[] {parts[0].strip(), parts[1].strip()};
    }

    /** Whether the text is one or more names joined by dots, each of letters, digits, underscores and hyphens. */
    static boolean isKey(String text) {
        return text.matches("[\\w-]+(\\.[\\w-]+){0," + ScenarioLimits.MAX_NESTING + "}");
    }

    /** Returns a copy with the key overridden. Errors about the value name the command-line {@code option}. */
    public ScenarioSource with(String option, String key, Object value) {
        return overriddenBy(ConfigValueFactory.fromAnyRef(value, option).atPath(key));
    }

    /**
     * Returns a copy in which the keys of some HOCON text win over this scenario's, but not over the command line's.
     */
    public ScenarioSource overlaidWith(String name, String hocon) {
        return new ScenarioSource(
                overrides.withFallback(text(name, hocon).config).withFallback(config), overrides, commandLineAxes);
    }

    /** Returns whether no key is set at all. */
    public boolean isEmpty() {
        return config.isEmpty();
    }

    private ScenarioSource overriddenBy(Config change) {
        return new ScenarioSource(change.withFallback(config), change.withFallback(overrides), commandLineAxes);
    }

    /** Returns a copy with one value of a sweep applied. The change does not count as a command-line override. */
    ScenarioSource withSweepValue(Config change) {
        return new ScenarioSource(change.withFallback(config), overrides, commandLineAxes);
    }

    /** Whether a command-line option has set the key or sweeps it. */
    public boolean isGiven(String key) {
        return isOverridden(key)
                || commandLineAxes.stream().anyMatch(axis -> axis.key().equals(key));
    }

    /** Whether a command-line option has given the key a value. */
    boolean isOverridden(String key) {
        Config resolved = translatingErrors(() -> {
            SubstitutionLimits.check(overrides);
            return overrides.resolve(ConfigResolveOptions.noSystem().setAllowUnresolved(true));
        });
        try {
            return resolved.hasPath(key) && resolved.getValue(key).valueType() != ConfigValueType.OBJECT;
        } catch (ConfigException.NotResolved substitution) {
            return true;
        }
    }

    /** Whether the key is the heading of a list of variants in the sweep, rather than a setting. */
    private boolean isVariantAxis(String key) {
        return !Settings.defaults().hasPath(key)
                && config.root().containsKey("sweep")
                && Sweep.axes(this).stream().anyMatch(axis -> axis.key().equals(key));
    }

    List<Sweep.Axis> commandLineAxes() {
        return commandLineAxes;
    }

    /**
     * Returns the settings with the defaults merged in and substitutions resolved, and rejects unknown keys.
     * Environment variables are not substituted, since the same scenario would then give different results to different
     * users.
     */
    public Settings resolve() {
        Config defaults = Settings.defaults();
        Settings settings = new Settings(translatingErrors(() -> {
            Config merged = config.withFallback(defaults);
            SubstitutionLimits.check(merged);
            return merged.resolve(ConfigResolveOptions.noSystem());
        }));
        UnknownKeyValidator.check(settings, defaults);
        return settings;
    }

    /** Runs a step of the HOCON library, and turns its exceptions into messages for the user. */
    private static Config translatingErrors(Supplier<Config> parse) {
        try {
            return parse.get();
        } catch (ConfigException e) {
            ConfigOrigin origin = e.origin();
            String message = String.valueOf(e.getMessage());
            if (origin != null && message.startsWith(origin.description())) {
                message = Setting.location(origin)
                        + message.substring(origin.description().length());
            }
            // Cuts off the library's advice to rename the file to .properties, which a scenario cannot be.
            throw new BadInputException(message.replaceFirst(", or you may be able to rename .*", ")"), e);
        } catch (StackOverflowError e) {
            // The library also recurses for each redefinition of a key that has a substitution. How many of those fit
            // depends on the size of the stack, so no fixed limit can be checked beforehand.
            throw new BadInputException("the scenario's substitutions have too many levels of nesting to resolve", e);
        }
    }
}
