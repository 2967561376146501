package dev.matinee.harness.scenario;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import dev.matinee.core.BadInputException;
import java.io.File;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Parses a scenario's HOCON, and handles its {@code include} statements more strictly than the HOCON library does.
 *
 * <p>Only files can be included, not URLs or class path resources. A missing file is an error, where the library would
 * silently skip it, and so is a file that includes itself, directly or not.
 */
final class ScenarioParser implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    private final Path source;
    private final List<Path> includedBy;
    private final ScenarioLimits limits;

    private ScenarioParser(Path source, List<Path> includedBy, ScenarioLimits limits) {
        this.limits = limits;
        this.source = source;
        this.includedBy = includedBy;
    }

    static Config parse(Path file) {
        return parse(file, List.of(), new ScenarioLimits());
    }

    /**
     * Parses a file, which may be an included one.
     *
     * @param includedBy the absolute paths of the files whose includes led here, to detect a cycle
     */
    private static Config parse(Path file, List<Path> includedBy, ScenarioLimits limits) {

        Path absolutePath = file.toAbsolutePath().normalize();
        if (includedBy.contains(absolutePath)) {
            throw new BadInputException(file + ": includes itself");
        }
        List<Path> chain =
                Stream.concat(includedBy.stream(), Stream.of(absolutePath)).toList();
        return new ScenarioParser(file, chain, limits).parseText(limits.read(file));
    }

    /** Parses text that is not in a file. Error messages give {@code option} in place of a file name. */
    static Config parseOption(String option, String text) {
        return new ScenarioParser(Path.of(option), List.of(), new ScenarioLimits()).parseText(text);
    }

    private Config parseText(String text) {
        limits.check(source.toString(), text);
        return ConfigFactory.parseString(
                text,
                ConfigParseOptions.defaults()
                        .setSyntax(ConfigSyntax.CONF)
                        .setOriginDescription(source.toString())
                        .setIncluder(this));
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
        // Matches a URL scheme and its colon. A scheme needs two characters or more, so that "C:" is still a path.
        if (name.matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]+:.*")) {
            throw notAFile(name);
        }
        Path file = source.resolveSibling(name);
        Path withExtension = source.resolveSibling(name + ".conf");
        if (!Files.exists(file) && !Files.exists(withExtension)) {
            throw new BadInputException(source + ": includes " + file + ", but there is no such file");
        }
        return parse(Files.exists(file) ? file : withExtension, includedBy, limits)
                .root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
        return include(context, file.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
        throw notAFile(url.toString());
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String resource) {
        throw notAFile("classpath(" + resource + ")");
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
        return this;
    }

    private BadInputException notAFile(String name) {
        return new BadInputException(source + ": cannot include " + name + ": a scenario includes only files");
    }
}
