package dev.matinee.harness.scenario;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigResolveOptions;
import com.typesafe.config.ConfigValueFactory;
import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** A scenario's text and the command line's changes to it. Later changes win. */
public final class ScenarioSource {
    private final Config config;

    private ScenarioSource(Config config) {
        this.config = config;
    }

    public static ScenarioSource defaults() {
        return new ScenarioSource(ConfigFactory.empty());
    }

    public static ScenarioSource file(Path file) {
        Config config = explained(() -> ScenarioFile.parse(file, List.of()));
        if (config.isEmpty()) {
            throw new BadInputException(file + ": sets nothing. A scenario needs a key, such as protocol = directory");
        }
        return new ScenarioSource(config);
    }

    /** Applies {@code KEY=VALUE}. Only a list, an object or a quoted value is HOCON, so a path needs no quotes. */
    public ScenarioSource set(String assignment) {
        String[] parts = assignment.split("=", 2);
        if (parts.length < 2 || !parts[0].strip().matches("[\\w-]+(\\.[\\w-]+)*")) {
            throw new BadInputException("--set: expected KEY=VALUE, as in servers.count=5, not '" + assignment + "'");
        }
        String value = parts[1].strip();
        if (!value.matches("(?s)[\\[{\"].*")) {
            return with("--set", parts[0].strip(), value);
        }
        return over(explained(() -> ScenarioFile.parseOption("--set", parts[0] + "=" + value)));
    }

    /** Gives a key the value of a command-line option, which errors then name. */
    public ScenarioSource with(String option, String key, String value) {
        return over(ConfigValueFactory.fromAnyRef(value, option).atPath(key));
    }

    private ScenarioSource over(Config change) {
        return new ScenarioSource(change.withFallback(config));
    }

    /** Environment variables are not substituted: they would make a scenario mean different things to two users. */
    public Settings resolve() {
        Config defaults = Settings.defaults();
        Settings settings =
                new Settings(explained(() -> config.withFallback(defaults).resolve(ConfigResolveOptions.noSystem())));
        KeyCheck.check(settings, defaults);
        return settings;
    }

    private static Config explained(Supplier<Config> parse) {
        try {
            return parse.get();
        } catch (ConfigException e) {
            ConfigOrigin origin = e.origin();
            String message = String.valueOf(e.getMessage());
            if (origin != null && message.startsWith(origin.description())) {
                message = Setting.place(origin)
                        + message.substring(origin.description().length());
            }
            // The library goes on to suggest a file format that scenarios do not have.
            throw new BadInputException(message.replaceFirst(", or you may be able to rename .*", ")"), e);
        }
    }
}
