package dev.matinee.core.settings;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import dev.matinee.core.Internal;
import java.util.List;
import java.util.Map;

/** A resolved scenario, from which each store, protocol and workload reads its own keys. */
public final class Settings {
    /** Each module's defaults. The folder keeps them apart from Pekko's, which take long to parse. */
    @Internal
    public static final String REFERENCE = "matinee/reference.conf";

    private static final Config DEFAULTS = ConfigFactory.parseResources(Settings.class.getClassLoader(), REFERENCE);

    private final Config config;

    @Internal
    public Settings(Config config) {
        this.config = config;
    }

    /** Reads HOCON over the defaults, without checking its keys. */
    public static Settings parse(String hocon) {
        return new Settings(ConfigFactory.parseString(hocon).withFallback(defaults()));
    }

    @Internal
    public static Config defaults() {
        return DEFAULTS;
    }

    public Setting get(String path) {
        Setting setting = root();
        for (String name : ConfigUtil.splitPath(path)) {
            setting = setting.field(name);
        }
        return setting;
    }

    /** Every key that has a value, in alphabetical order. */
    @Internal
    public List<String> keys() {
        return config.entrySet().stream().map(Map.Entry::getKey).sorted().toList();
    }

    @Internal
    public Setting root() {
        return new Setting("", config.root());
    }

    @Internal
    public Settings with(String path, Object value) {
        return new Settings(config.withValue(path, ConfigValueFactory.fromAnyRef(value)));
    }

    /** Text that {@link #parse} turns into the same settings in another JVM, where defaults are still defaults. */
    @Internal
    public String render() {
        Config written = ConfigFactory.empty();
        for (Map.Entry<String, ConfigValue> entry : config.entrySet()) {
            if (!get(entry.getKey()).isDefault()) {
                written = written.withValue(entry.getKey(), entry.getValue());
            }
        }
        return written.root()
                .render(ConfigRenderOptions.concise().setFormatted(true).setJson(false));
    }
}
