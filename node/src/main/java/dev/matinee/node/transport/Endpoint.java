package dev.matinee.node.transport;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.core.BadInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The address on which a node, a driver or a proxy listens for Pekko's messages, and how it is protected. Whoever can
 * reach a node's port can run scenarios on the cluster, so any address but loopback is refused unless it has mutual TLS
 * or the user has allowed it to be insecure.
 *
 * @param port the port, or zero for any free one
 * @param insecure whether the user gave {@code --insecure}
 */
public record Endpoint(String host, int port, Optional<Tls> tls, boolean insecure) {
    public static final String LOOPBACK = "127.0.0.1";

    /**
     * Two PKCS12 files with one password: this process's key, and the certificates that it trusts. Both are opened at
     * once, so that a wrong path or password is reported before anything starts.
     */
    public record Tls(Path keyStore, Path trustStore, String password) {

        public Tls {
            for (Path store : List.of(keyStore, trustStore)) {
                try {
                    KeyStore.getInstance(store.toFile(), password.toCharArray());
                } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
                    throw new BadInputException(store + ": cannot be opened as a key store: " + e.getMessage(), e);
                }
            }
        }

        /** Leaves out the password, which a record would otherwise print. */
        @Override
        public String toString() {
            return "TLS with " + keyStore;
        }
    }

    public Endpoint {
        if (port < 0 || port > 65_535) {
            throw new BadInputException("expected a port from 0 to 65535, but found " + port);
        }
        if (!isLoopback(host) && tls.isEmpty() && !insecure) {
            throw new BadInputException(host + " is not a loopback address. Give --key-store and --trust-store for "
                    + "mutual TLS, or --insecure to let anyone who can reach it control the cluster.");
        }
    }

    public static Endpoint loopback() {
        return loopback(0);
    }

    public static Endpoint loopback(int port) {
        return new Endpoint(LOOPBACK, port, Optional.empty(), false);
    }

    /**
     * Returns whether the host resolves to a loopback address.
     *
     * @throws BadInputException if the host cannot be resolved
     */
    public static boolean isLoopback(String host) {
        try {
            return InetAddress.getByName(host).isLoopbackAddress();
        } catch (UnknownHostException e) {
            throw new BadInputException("no host is called '" + host + "'", e);
        }
    }

    /** Returns the Pekko address of a node that a user gave as {@code HOST:PORT}. */
    public static String addressOf(String hostAndPort) {
        if (!hostAndPort.matches("[\\w.-]+:\\d{1,5}")
                || Integer.parseInt(hostAndPort.substring(hostAndPort.indexOf(':') + 1)) > 65_535) {
            throw new BadInputException("expected a node as HOST:PORT, but found '" + hostAndPort + "'");
        }
        return "pekko://" + ActorSystems.NAME + "@" + hostAndPort;
    }

    static boolean isAddress(String text) {
        return text.matches("pekko://" + ActorSystems.NAME + "@[^/\\s]+:\\d{1,5}");
    }

    /** Returns the host and the port of a Pekko address, without looking the host up. */
    public static InetSocketAddress socketOf(String address) {
        String hostAndPort = hostAndPort(address);
        int colon = hostAndPort.lastIndexOf(':');
        return InetSocketAddress.createUnresolved(
                hostAndPort.substring(0, colon), Integer.parseInt(hostAndPort.substring(colon + 1)));
    }

    /** Returns the {@code HOST:PORT} part of a Pekko address. */
    public static String hostAndPort(String address) {
        return address.substring(address.indexOf('@') + 1);
    }

    /** Returns the Pekko settings that make an actor system listen here. */
    public Config config() {
        Map<String, Object> artery = new HashMap<>(Map.of("canonical.hostname", host, "canonical.port", port));
        tls.ifPresent(stores -> artery.putAll(Map.of(
                "transport", "tls-tcp",
                "ssl.config-ssl-engine.key-store", stores.keyStore().toString(),
                "ssl.config-ssl-engine.trust-store", stores.trustStore().toString(),
                "ssl.config-ssl-engine.key-store-password", stores.password(),
                "ssl.config-ssl-engine.key-password", stores.password(),
                "ssl.config-ssl-engine.trust-store-password", stores.password())));
        return ConfigFactory.parseMap(artery).atPath("pekko.remote.artery");
    }
}
