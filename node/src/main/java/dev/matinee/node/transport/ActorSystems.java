package dev.matinee.node.transport;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.core.BadInputException;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.slf4j.LoggerFactory;

/**
 * Configures and starts Pekko actor systems. There are two kinds: a node's is a cluster member, while a driver's only
 * sends and receives remote messages. A serving proxy uses the driver's kind.
 */
public final class ActorSystems {
    /** Every actor system has this name, which is part of each Pekko address. */
    static final String NAME = "matinee";

    /** The dispatcher of Artery's own streams. The actors that only pass messages on use it too. */
    public static final String TRANSPORT_DISPATCHER = "pekko.remote.default-remote-dispatcher";

    private ActorSystems() {}

    public static Config nodeConfig(Config overrides) {
        return ConfigFactory.load(overrides.withFallback(ConfigFactory.parseResources("matinee/node.conf")));
    }

    public static Config driverConfig(Config overrides) {
        return ConfigFactory.load(overrides.withFallback(ConfigFactory.parseResources("matinee/driver.conf")));
    }

    /** Starts an actor system. A failure is reported as bad input, since its usual cause is an unusable address. */
    static <T> ActorSystem<T> start(Behavior<T> guardian, Config config) {
        // Initialise SLF4J first. If Pekko's threads race to do so, it prints a warning on standard error.
        LoggerFactory.getILoggerFactory();
        try {
            return ActorSystem.create(guardian, NAME, config, DispatcherSelector.fromConfig(TRANSPORT_DISPATCHER));
        } catch (RuntimeException e) {
            Config canonical = config.getConfig("pekko.remote.artery.canonical");
            throw new BadInputException(
                    "cannot listen on " + canonical.getString("hostname") + ":" + canonical.getInt("port") + ": "
                            + e.getMessage(),
                    e);
        }
    }
}
