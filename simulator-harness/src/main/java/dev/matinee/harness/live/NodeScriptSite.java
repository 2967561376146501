package dev.matinee.harness.live;

import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.ScriptSite;
import dev.matinee.harness.script.StepRunner;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.Endpoint;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the servers of scripts on real nodes. The nodes are started or contacted only when the first script opens, so
 * that bad settings are refused at once.
 */
public final class NodeScriptSite implements ScriptSite {
    private final Supplier<NodeGroup> groups;
    private final Endpoint endpoint;
    private final boolean standing;
    private final Consumer<String> notes;
    private @Nullable ScriptNodes nodes;

    private NodeScriptSite(Supplier<NodeGroup> groups, Endpoint endpoint, boolean standing, Consumer<String> notes) {
        this.groups = groups;
        this.endpoint = endpoint;
        this.standing = standing;
        this.notes = notes;
    }

    public static ScriptSite onChildren(int jvms, Consumer<String> notes) {
        return new NodeScriptSite(
                () -> new ChildNodeGroup(jvms, false, false, notes), Endpoint.loopback(), false, notes);
    }

    /**
     * Returns a site on the running nodes at these addresses.
     *
     * @param standing whether the servers stay when the site is closed
     */
    public static ScriptSite attachedTo(
            List<String> addresses, Endpoint driver, boolean standing, Consumer<String> notes) {
        return new NodeScriptSite(() -> new AttachedNodeGroup(addresses), driver, standing, notes);
    }

    private ScriptNodes nodes() {
        if (nodes == null) {
            nodes = ScriptNodes.connect(groups.get(), endpoint, notes);
        }
        return nodes;
    }

    @Override
    public StepRunner open(Scenario scenario, String id) {
        return new NodeStepRunner(nodes(), scenario, id, standing, notes);
    }

    @Override
    public void clear() {
        nodes().tellAll(new ToNode.CloseScript(standing));
    }

    @Override
    public void close() {
        ScriptNodes connected = nodes;
        if (connected != null) {
            if (!standing) {
                clear();
            }
            connected.close();
        }
    }
}
