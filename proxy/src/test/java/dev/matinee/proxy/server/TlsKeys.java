package dev.matinee.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A key for loopback, made by the JDK's own tool. */
public final class TlsKeys {
    public static final String PASSWORD = "secret";

    private TlsKeys() {}

    public static Path make(Path folder) throws IOException {
        Path store = folder.resolve("cluster.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        List<String> command = new ArrayList<>(List.of(keytool, "-keystore", store.toString(), "-storepass", PASSWORD));
        command.addAll(List.of("-genkeypair -keyalg EC -dname CN=matinee -ext san=ip:127.0.0.1".split(" ")));
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue())
                .isZero();
        return store;
    }

    static Path certificateOf(Path store) throws IOException, GeneralSecurityException {
        byte[] certificate = open(store).getCertificate("mykey").getEncoded();
        String text = "-----BEGIN CERTIFICATE-----\n" + Base64.getMimeEncoder().encodeToString(certificate)
                + "\n-----END CERTIFICATE-----\n";
        return Files.writeString(store.resolveSibling("certificate.pem"), text);
    }

    static Path keyOf(Path store) throws IOException, GeneralSecurityException {
        byte[] key = open(store).getKey("mykey", PASSWORD.toCharArray()).getEncoded();
        return Files.writeString(
                store.resolveSibling("key.pem"),
                "-----BEGIN PRIVATE KEY-----\n" + Base64.getMimeEncoder().encodeToString(key)
                        + "\n-----END PRIVATE KEY-----\n");
    }

    /** It trusts the key, and may also have it. */
    public static SSLContext context(Path store, boolean hasKey) throws IOException, GeneralSecurityException {
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(open(store), PASSWORD.toCharArray());
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(open(store));
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(hasKey ? keys.getKeyManagers() : null, trust.getTrustManagers(), null);
        return tls;
    }

    private static KeyStore open(Path store) throws IOException, GeneralSecurityException {
        return KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    }
}
