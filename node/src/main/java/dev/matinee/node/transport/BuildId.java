package dev.matinee.node.transport;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.StoreProvider;
import dev.matinee.protocol.server.Protocol;
import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Identifies the code that a process runs, by a hash of its class files. Two builds of the same source have the same
 * id, wherever and whenever they were made, as long as the compiler is the same.
 */
public final class BuildId {
    /** A node's reason to refuse a driver whose {@link #ofExtensions} differs from its own. */
    public static final String OTHER_EXTENSIONS =
            "lacks the jar that provides the scenario's protocol or store, or has another build of it";

    private static final int HEX_DIGITS = 12;

    /** The id of Matinee's own classes. The command line is left out, because a program may use the rest without it. */
    private static final String OF_MATINEE = ofPackages(Stream.of("core", "protocol", "node", "proxy", "harness")
            .map(module -> "dev.matinee." + module)
            .toList());

    private BuildId() {}

    public static String ofMatinee() {
        return OF_MATINEE;
    }

    /** Returns the id of the packages from other jars that provide the scenario's protocol and store, if any do. */
    public static String ofExtensions(Settings settings) {
        Stream<?> protocols = ServiceLoader.load(Protocol.class, Protocol.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .filter(protocol -> settings.get("protocol").is(protocol.name()));
        Stream<?> stores = ServiceLoader.load(StoreProvider.class, StoreProvider.class.getClassLoader()).stream()
                .map(ServiceLoader.Provider::get)
                .filter(store -> settings.get("store.policy").is(store.name()));
        return ofPackages(Stream.concat(protocols, stores)
                .map(provider -> provider.getClass().getPackageName())
                .toList());
    }

    private static String ofPackages(List<String> packages) {
        try {
            Map<String, Long> checksums = new TreeMap<>();
            for (String name : packages) {
                String folder = name.replace('.', '/');
                for (URL place : placesOf(folder)) {
                    // If two places have a class, the first is the one that is loaded.
                    checksumsAt(place, folder).forEach(checksums::putIfAbsent);
                }
            }
            byte[] hash = MessageDigest.getInstance("SHA-256")
                    .digest(checksums.toString().getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(hash).substring(0, HEX_DIGITS);
        } catch (IOException | URISyntaxException | GeneralSecurityException e) {
            throw new RunFailedException("this build's own classes cannot be read: " + e.getMessage(), e);
        }
    }

    /** Returns the folders and jars that have a package. A jar need not list its folders, so all are then searched. */
    private static List<URL> placesOf(String folder) throws IOException {
        ClassLoader loader = BuildId.class.getClassLoader();
        List<URL> places = Collections.list(loader.getResources(folder));
        return places.isEmpty()
                ? Collections.list(loader.getResources(JarFile.MANIFEST_NAME)).stream()
                        .filter(place -> place.getProtocol().equals("jar"))
                        .toList()
                : places;
    }

    /** Returns the CRC-32 of each class file in or below a folder. A jar lists them, so it need not be unpacked. */
    private static Map<String, Long> checksumsAt(URL place, String folder) throws IOException, URISyntaxException {
        Map<String, Long> checksums = new HashMap<>();
        if (place.openConnection() instanceof JarURLConnection jar) {
            jar.getJarFile().stream()
                    .filter(entry -> entry.getName().startsWith(folder + "/") && isClass(entry.getName()))
                    .forEach(entry -> checksums.put(entry.getName(), entry.getCrc()));
        } else if (place.getProtocol().equals("file")) {
            Path root = Path.of(place.toURI());
            try (Stream<Path> files = Files.walk(root)) {
                for (Path file : files.filter(each -> isClass(each.toString())).toList()) {
                    CRC32 checksum = new CRC32();
                    checksum.update(Files.readAllBytes(file));
                    String name = root.relativize(file).toString().replace(File.separatorChar, '/');
                    checksums.put(folder + "/" + name, checksum.getValue());
                }
            }
        }
        return checksums;
    }

    private static boolean isClass(String fileName) {
        return fileName.endsWith(".class");
    }
}
