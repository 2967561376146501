package dev.matinee.harness.live;

import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.membership.ResolverTimings;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Tells the user, before a run begins, which servers are where and which failures the cluster can survive. */
record ClusterNotes(NodeGroup nodeGroup, List<ToDriver.Description> nodes, Consumer<String> notes) {
    void announce(Scenario scenario, ToNode.Mode mode, long startUpNanos) {
        notes.accept(String.format(
                Locale.ROOT,
                "%d JVM%s ready in %.1f s",
                nodes.size(),
                nodes.size() == 1 ? "" : "s",
                startUpNanos / 1e9));
        scenario.script()
                .jvmAssignment()
                .describe(scenario.deployment(), jvm -> JvmAssignment.name(jvm) + " (" + nodeGroup.describe(jvm) + ")")
                .forEach(notes);
        if (mode == ToNode.Mode.PACED_WITH_FAILURES) {
            explainTie();
            checkTimings();
        }
    }

    private void explainTie() {
        if (nodes.size() == 2 && nodes.get(0).members().size() == 2) {
            List<String> addresses =
                    nodes.stream().map(node -> node.node().address()).toList();
            int winner = addresses.indexOf(ResolverTimings.tieWinnerOf(addresses));
            notes.accept("with two JVMs, the run survives the loss of " + JvmAssignment.name(1 - winner)
                    + ", but not that of " + JvmAssignment.name(winner)
                    + ", which has the lower address. With three, it survives the loss of any one.");
        }
    }

    private void checkTimings() {
        int members = nodes.get(0).members().size();
        int sizedFor = nodes.stream()
                .mapToInt(ToDriver.Description::expectedJvms)
                .min()
                .orElseThrow();
        if (new ResolverTimings(sizedFor).stableAfter().compareTo(new ResolverTimings(members).stableAfter()) < 0) {
            notes.accept("the cluster has " + members + " nodes, but some have the resolver's timings for " + sizedFor
                    + ". Run 'matinee cluster restart', or start each node with --jvms " + members + ".");
        }
    }
}
