package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.matinee.core.Internal;
import java.io.IOException;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What programs may rely on is listed in {@code docs/api.txt}. A line may be added there, but never taken away. */
class PublicInterfaceTest {
    private static final Path LIST = Invocation.ROOT.resolve("docs/api.txt");

    private static final List<Class<?>> TYPES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("dev.matinee").stream()
                    .filter(type -> !type.getPackage().isAnnotatedWith(Internal.class))
                    .<Class<?>>map(JavaClass::reflect)
                    .filter(PublicInterfaceTest::isKept)
                    .sorted(Comparator.comparing(Class::getName))
                    .toList();

    private static boolean isKept(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && !type.isAnnotationPresent(Internal.class)
                && (type.getEnclosingClass() == null || isKept(type.getEnclosingClass()));
    }

    private static Stream<String> membersOf(Class<?> type) {
        return Stream.<Member[]>of(type.getDeclaredConstructors(), type.getDeclaredFields(), type.getDeclaredMethods())
                .flatMap(Arrays::stream)
                .filter(member -> Modifier.isPublic(member.getModifiers())
                        && !member.isSynthetic()
                        && !member.getName().matches("equals|hashCode|toString|values|valueOf"))
                .filter(member -> !((AnnotatedElement) member).isAnnotationPresent(Internal.class))
                .map(member -> member instanceof Method method
                        ? method.toGenericString()
                        : member instanceof Field field
                                ? field.toGenericString()
                                : ((Constructor<?>) member).toGenericString())
                .sorted();
    }

    @Test
    void isWhatTheListSays() throws IOException {
        List<String> lines = TYPES.stream()
                .flatMap(type -> Stream.concat(
                        Stream.of(type.getName()),
                        membersOf(type)
                                .map(member -> "  "
                                        + member.replaceAll("public |\\b([a-z]+\\.)+(?=[A-Z])", "")
                                                .replaceAll("[\\w$]+\\.(?=\\w+(\\(|$))", ""))))
                .toList();
        if (Boolean.getBoolean("matinee.rewrite")) {
            Files.write(LIST, lines);
        }

        assertThat(lines).isEqualTo(Files.readAllLines(LIST));
    }

    @Test
    void namesNothingThatIsInternalOrAnotherLibrarysExceptItsRandomNumbers() {
        Set<String> kept = TYPES.stream().map(Class::getName).collect(Collectors.toSet());

        assertThat(TYPES.stream()
                        .flatMap(PublicInterfaceTest::membersOf)
                        .flatMap(member -> Pattern.compile("([a-z]+\\.)+[A-Z][\\w$]*")
                                .matcher(member)
                                .results())
                        .map(name -> name.group()))
                .isNotEmpty()
                .allMatch(name ->
                        kept.contains(name) || name.startsWith("java.") || name.endsWith(".UniformRandomProvider"));
    }
}
