package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * This build with a change to one source file of the protocol module. The changed file is compiled, and all of Matinee
 * is loaded anew around it, so the change has no effect on any other test.
 */
final class PatchedBuild extends URLClassLoader {
    private static final Path SOURCES =
            Path.of(System.getProperty("matinee.root"), "protocol/src/main/java/dev/matinee/protocol");

    private PatchedBuild(URL[] classPath) {
        super(classPath, PatchedBuild.class.getClassLoader());
    }

    /**
     * Compiles the file with its one occurrence of some text replaced.
     *
     * @param file a path below the package {@code dev.matinee.protocol}
     */
    static PatchedBuild of(Path folder, String file, String text, String replacement) throws IOException {
        Path original = SOURCES.resolve(file);
        String source = Files.readString(original);
        assertThat(source).containsOnlyOnce(text);
        Path patched = Files.writeString(folder.resolve(original.getFileName()), source.replace(text, replacement));
        String classPath = System.getProperty("java.class.path");
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, "-d", folder.toString(), patched.toString());
        assertThat(status).as("the compiler's exit status").isZero();
        List<URL> urls = new ArrayList<>(List.of(folder.toUri().toURL()));
        for (String entry : classPath.split(File.pathSeparator)) {
            urls.add(Path.of(entry).toUri().toURL());
        }
        return new PatchedBuild(urls.toArray(URL[]::new));
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("dev.matinee.")) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
        }
    }

    /** Returns the cause of the first seed that fails in this build, with the seed in front. */
    Optional<String> firstFailure(String scenario, long lastSeed) throws ReflectiveOperationException {
        Method search = loadClass(PatchedBuild.class.getName()).getDeclaredMethod("search", String.class, long.class);
        search.setAccessible(true);
        return Optional.ofNullable((String) search.invoke(null, scenario, lastSeed));
    }

    /** This runs in the patched build, so it takes and returns only classes that both builds share. */
    static @Nullable String search(String scenario, long lastSeed) {
        ChaosRunner chaos = new ChaosRunner(TestScenarios.source(scenario));
        return LongStream.rangeClosed(1, lastSeed)
                .mapToObj(seed -> chaos.failureOf(seed).map(cause -> "seed " + seed + ": " + cause))
                .flatMap(Optional::stream)
                .findFirst()
                .orElse(null);
    }
}
