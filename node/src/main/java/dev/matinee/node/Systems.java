package dev.matinee.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import org.slf4j.LoggerFactory;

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
        // Left to Pekko's threads, logging would start in a race, and complain of it on standard error.
        LoggerFactory.getILoggerFactory();
        return ConfigFactory.load(ConfigFactory.parseResources(resource));
    }
}
