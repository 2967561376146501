package dev.matinee.proxy.server;

import dev.matinee.core.settings.Setting;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.SSLException;

/** Reads the files that the {@code serve} keys name. A path in a configuration file is relative to that file. */
public final class ServeFiles {
    private static final Pattern PRIVATE_KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");
    private static final Pattern SECRET = Pattern.compile("[!-~]{16,1024}");

    private ServeFiles() {}

    /** Returns the path that a setting gives, or empty if it is {@code none}. */
    public static Optional<Path> pathOf(Setting name) {
        try {
            return Optional.of(name)
                    .filter(given -> !given.is("none"))
                    .map(given -> Path.of(given.file().orElse("")).resolveSibling(given.asText()));
        } catch (InvalidPathException e) {
            throw name.expected("a file name");
        }
    }

    private static byte[] read(Setting name) {
        Path path = pathOf(name).orElseThrow(() -> name.invalid("is needed too"));
        try (InputStream in = Files.newInputStream(path)) {
            return in.readNBytes(1 << 20);
        } catch (IOException e) {
            throw name.invalid("cannot read " + path
                    + (e instanceof NoSuchFileException ? ", which does not exist" : ": " + e.getMessage()));
        }
    }

    /** Returns the secret in the file, without the space around it, or empty if no file is named. */
    public static Optional<String> readSecret(Setting name) {
        if (name.is("none")) {
            return Optional.empty();
        }
        String secret = new String(read(name), StandardCharsets.UTF_8)
                .replace("\uFEFF", "")
                .strip();
        if (!SECRET.matcher(secret).matches()) {
            throw name.invalid(
                    name.asText() + " must hold one secret of 16 to 1,024 printable ASCII characters, with no space");
        }
        return Optional.of(secret);
    }

    /** Returns the context for HTTPS to the origin, which trusts the certificates in the file, or else the JDK's. */
    static SslContext originTls(Setting authority) {
        try {
            SslContextBuilder client = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
            return pathOf(authority)
                    .map(file -> client.trustManager(file.toFile()))
                    .orElse(client)
                    .build();
        } catch (SSLException | IllegalArgumentException e) {
            throw authority.expected("none, or a PEM file of certificates");
        }
    }

    /** Returns the context for HTTPS from clients, or empty if neither file is named. */
    static Optional<SslContext> clientTls(Setting certificate, Setting key) {
        if (certificate.is("none") && key.is("none")) {
            return Optional.empty();
        }
        X509Certificate[] chain = readChain(certificate);
        try {
            return Optional.of(
                    SslContextBuilder.forServer(readKey(key, chain[0]), chain).build());
        } catch (GeneralSecurityException | SSLException | IllegalArgumentException e) {
            throw key.invalid(key.asText() + " is not the key of the first certificate in " + certificate.asText());
        }
    }

    /** The file may have the key too, which is passed over. */
    private static X509Certificate[] readChain(Setting certificate) {
        byte[] blocks = Pattern.compile("-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----")
                .matcher(new String(read(certificate), StandardCharsets.ISO_8859_1))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.joining("\n"))
                .getBytes(StandardCharsets.ISO_8859_1);
        try {
            X509Certificate[] chain = CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(blocks))
                    .toArray(X509Certificate[]::new);
            if (chain.length == 0) {
                throw certificate.expected("a PEM file of certificates");
            }
            return chain;
        } catch (GeneralSecurityException e) {
            throw certificate.expected("a PEM file of certificates");
        }
    }

    /** A key that belongs to another certificate would otherwise show only in the errors of clients. */
    private static PrivateKey readKey(Setting key, X509Certificate certificate) throws GeneralSecurityException {
        Matcher block = PRIVATE_KEY.matcher(new String(read(key), StandardCharsets.ISO_8859_1));
        if (!block.find()) {
            throw key.invalid(
                    key.asText() + " has no unencrypted PKCS #8 key. 'openssl pkey -in OLD -out NEW' converts one.");
        }
        String algorithm = certificate.getPublicKey().getAlgorithm();
        PrivateKey found = KeyFactory.getInstance(algorithm)
                .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(block.group(1))));
        Signature signature = Signature.getInstance(
                Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA").getOrDefault(algorithm, algorithm));
        signature.initSign(found);
        byte[] signed = signature.sign();
        signature.initVerify(certificate.getPublicKey());
        if (!signature.verify(signed)) {
            throw new InvalidKeyException("the key is another certificate's");
        }
        return found;
    }
}
