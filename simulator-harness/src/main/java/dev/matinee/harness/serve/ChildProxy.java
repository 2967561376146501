package dev.matinee.harness.serve;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.engine.DaemonThreads;
import dev.matinee.node.process.ParentPipe;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.server.ProxyRunner;
import dev.matinee.proxy.server.ServingProxy;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;

/**
 * The main class of a proxy that a driver starts for one run. It is the proxy of {@code matinee serve}, and also
 * prints its measurements. If the driver is killed, the proxy deletes the run's folder and ends.
 *
 * <p>Its arguments are its server's index, and then those of the {@link ProxyPlan}.
 */
public final class ChildProxy {
    private static final int FAILED = 3;

    private ChildProxy() {}

    public static void main(String[] arguments) {
        ServerId self = new ServerId(Integer.parseInt(arguments[0]));
        ProxyPlan plan = ProxyPlan.parse(List.of(arguments).subList(1, arguments.length));
        DaemonThreads.named("parent")
                .newThread(() -> ParentPipe.readUntilParentEnds(line -> {}, plan.folder()::delete, FAILED))
                .start();
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        try {
            Settings settings = Settings.parse(Files.readString(plan.folder().settingsFile()));
            ServingProxy proxy = new ServingProxy(
                    plan.optionsOf(self, settings), new ProxyReportWriter(out, ServeScenarios.speedOf(settings)));
            ProxyRunner.serve(proxy, true, out);
        } catch (BadInputException | RunFailedException | IOException e) {
            // The threads of a proxy that has started in part would keep the JVM alive.
            out.println(e.getMessage());
            Runtime.getRuntime().halt(FAILED);
        }
    }
}
