package dev.matinee.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;

/** The configuration of the two kinds of actor system. */
final class Systems {
    static final String NAME = "matinee";

    private Systems() {}

    static Config nodeConfig() {
        return load("matinee/node.conf");
    }

    static Config driverConfig() {
        return load("matinee/driver.conf");
    }

    private static Config load(String resource) {
        return ConfigFactory.load(ConfigFactory.parseResources(resource));
    }
}
