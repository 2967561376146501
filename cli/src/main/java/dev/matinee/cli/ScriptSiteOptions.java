package dev.matinee.cli;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Setting;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.live.NodeScriptSite;
import dev.matinee.harness.script.ScriptJournal;
import dev.matinee.harness.script.ScriptSite;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that choose where a script's servers run: in this JVM, on JVMs of its own, or on a standing cluster. */
final class ScriptSiteOptions {
    private static final String DEFAULT_JVMS = "3";

    @Option(names = "--live", description = "Run the servers on real JVMs.")
    private boolean live;

    @Option(names = "--jvms", paramLabel = "N", description = "How many JVMs --live starts (default: 3).")
    private @Nullable String jvms;

    @Option(names = "--clear", description = "First remove the servers that an attached script has left.")
    private boolean clear;

    @Mixin
    private AttachOptions cluster = new AttachOptions();

    void check() {
        if (jvms != null && (!live || cluster.isAttached())) {
            throw new BadInputException(
                    "--jvms is for the JVMs that --live starts. To have servers fail together, set cluster.jvms.");
        }
        if (clear && !cluster.isAttached()) {
            throw new BadInputException("--clear needs --attach");
        }
    }

    boolean clearsFirst() {
        return clear;
    }

    /** Returns the site. Only servers that are standing stay on an attached cluster when this process ends. */
    ScriptSite site(boolean standing, Consumer<String> notes) {
        if (cluster.isAttached()) {
            return NodeScriptSite.attachedTo(cluster.addresses(), cluster.driverEndpoint(), standing, notes);
        }
        int count = Setting.ofOption("--jvms", Objects.requireNonNullElse(jvms, DEFAULT_JVMS))
                .asInt(1, JvmAssignment.MAX_JVMS);
        return live ? NodeScriptSite.onChildren(count, notes) : ScriptSite.THIS_JVM;
    }

    @Nullable
    ScriptJournal journal(boolean standing) {
        return standing && cluster.isAttached()
                ? new ScriptJournal(cluster.local().scriptJournal())
                : null;
    }
}
