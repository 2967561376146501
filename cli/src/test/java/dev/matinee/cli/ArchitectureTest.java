package dev.matinee.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import dev.matinee.core.Internal;
import dev.matinee.core.store.Store;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The rules that let one protocol run, repeatably, in every runtime. */
class ArchitectureTest {
    private static final List<String> MODULES = List.of("core", "protocol", "node", "proxy", "harness", "cli");
    private static final String[] PURE = {"dev.matinee.core..", "dev.matinee.protocol.."};
    private static final JavaClasses CLASSES = MainClasses.ALL;

    @Test
    void aModuleDependsOnlyOnThoseBeforeIt() {
        for (int i = 0; i < MODULES.size() - 1; i++) {
            String[] later = MODULES.stream()
                    .skip(i + 1L)
                    .map(name -> "dev.matinee." + name + "..")
                    .toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage("dev.matinee." + MODULES.get(i) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(CLASSES);
        }
    }

    @Test
    void packagesFormNoCycles() {
        slices().matching("dev.matinee.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    /** A package counts here together with those below it, so that two subjects cannot depend on each other. */
    @Test
    void theSubjectsOfAModuleFormNoCycles() {
        slices().matching("dev.matinee.(*).(*)..").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void everyTypeInThePackageOfTheServerInterfacesIsPublic() {
        classes()
                .that()
                .resideInAPackage("dev.matinee.protocol.server")
                .and()
                .doNotHaveSimpleName("package-info")
                .should()
                .bePublic()
                .andShould()
                .notBeAnnotatedWith(Internal.class)
                .check(CLASSES);
    }

    @Test
    void noTwoClassesShareAName() {
        assertThat(CLASSES.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    @Test
    void storesAndProtocolsHaveNoThreadsClocksFilesOrSockets() {
        noClasses()
                .that()
                .resideInAnyPackage(PURE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.util.concurrent..", "java.time..", "java.io..", "java.nio..", "java.net..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Thread.class, System.class, java.util.Timer.class)
                .orShould()
                .callMethodWhere(calls("(parallel|parallelStream)"))
                .check(CLASSES);
    }

    @Test
    void onlyTheNodeKnowsPekkoAndTheCoreKnowsNoMessages() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.matinee.node..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.pekko..")
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAPackage("dev.matinee.core..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("com.esotericsoftware..")
                .check(CLASSES);
    }

    @Test
    void nothingDependsOnThePlatformsMathsOrOnUnseededChance() {
        DescribedPredicate<JavaMethodCall> onMath = DescribedPredicate.describe(
                "on Math", call -> call.getTargetOwner().isEquivalentTo(Math.class));
        noClasses()
                .should()
                .callMethodWhere(onMath.and(calls("random|pow|exp.*|log.*|a?(sin|cos|tan).*|cbrt|hypot")))
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(java.util.random.RandomGenerator.class)
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(java.util.IdentityHashMap.class)
                .check(CLASSES);
    }

    @Test
    void theRuntimesNameNoParticularStoreOrProtocol() {
        noClasses()
                .that()
                .resideOutsideOfPackages(PURE)
                .should()
                .dependOnClassesThat(DescribedPredicate.describe(
                        "are one store or protocol",
                        type -> type.getPackageName().matches("dev.matinee.protocol.(?!server|runtime|transfer|wire).+")
                                || (!type.isInterface() && type.isAssignableTo(Store.class))))
                .check(CLASSES);
    }

    @Test
    void oneLauncherStartsEveryProcess() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.matinee.node.process")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ProcessBuilder.class, Process.class)
                .check(CLASSES);
    }

    @Test
    void messagesAndTimersAreRecords() {
        classes()
                .that()
                .implement(Message.class)
                .or()
                .implement(Timer.class)
                .should()
                .beRecords()
                .check(CLASSES);
    }

    @Test
    void everyPackageIsASubjectAndIsMarked() {
        assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct()).allSatisfy(subject -> {
            assertThat(subject.getName()).doesNotMatch(".*\\.(utils?|model|impl|common|misc)");
            assertThat(subject.isAnnotatedWith(NullMarked.class))
                    .as(subject.getName())
                    .isTrue();
        });
    }

    private static DescribedPredicate<JavaMethodCall> calls(String names) {
        return DescribedPredicate.describe(
                "named " + names, call -> call.getName().matches(names));
    }
}
