package dev.matinee.harness.faults;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Assigns servers to JVMs in round-robin order. Servers that share a JVM crash, pause and are partitioned together.
 * JVMs are numbered from 0 in the code, and from {@code jvm-1} for users.
 *
 * @param jvms the number of JVMs
 * @param shared false if each server is a process of its own, which no other JVM revives after a failure
 */
public record JvmAssignment(int jvms, boolean shared) {
    public static final int MAX_JVMS = 32;

    /** A description lists all the servers of a JVM up to this many, and otherwise only the first few. */
    private static final int MAX_NAMED = 8;

    private static final int NAMED_IF_SHORTENED = 3;

    public static JvmAssignment read(Settings settings, Deployment deployment) {
        Setting jvms = settings.get("cluster.jvms");
        return jvms.is("none")
                ? new JvmAssignment(deployment.serverNames().size(), false)
                : new JvmAssignment(jvms.asInt(1, MAX_JVMS), true);
    }

    /** Returns the JVM on which the server starts. */
    public int homeOf(ServerId server) {
        return server.index() % jvms;
    }

    /** Returns a line for each shared JVM, with its label and the servers that start on it. */
    public List<String> describe(Deployment deployment, IntFunction<String> label) {
        List<String> lines = new ArrayList<>();
        for (int jvm = 0; jvm < (shared ? jvms : 0); jvm++) {
            int home = jvm;
            List<String> names = deployment.servers().stream()
                    .filter(server -> homeOf(server) == home)
                    .map(deployment::nameOf)
                    .toList();
            lines.add(label.apply(jvm) + ": " + (names.isEmpty() ? "no server" : listBriefly(names)));
        }
        return lines;
    }

    /** Returns the names with commas between them, or only the first few and how many more there are. */
    public static String listBriefly(List<String> names) {
        return names.size() > MAX_NAMED
                ? String.join(", ", names.subList(0, NAMED_IF_SHORTENED)) + " and "
                        + (names.size() - NAMED_IF_SHORTENED) + " more"
                : String.join(", ", names);
    }

    public static String name(int jvm) {
        return "jvm-" + (jvm + 1);
    }
}
