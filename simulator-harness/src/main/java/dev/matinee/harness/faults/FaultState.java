package dev.matinee.harness.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The faults that are in force at one point of a script: which JVMs are crashed, drained, paused or partitioned, and
 * which links are cut. A JVM counts as drained from the step on, although its servers may still be moving.
 */
public final class FaultState {
    private final NavigableSet<Integer> crashed = new TreeSet<>();
    private final NavigableSet<Integer> drained = new TreeSet<>();
    private final NavigableSet<Integer> paused = new TreeSet<>();
    private final NavigableSet<Integer> cutLinks = new TreeSet<>();
    private ScriptStep.@Nullable Partition partition;

    /** Updates the state for one step. Steps that act on neither JVMs nor a map's links are ignored. */
    public void apply(ScriptStep step) {
        if (step instanceof ScriptStep.Crash crash) {
            crashed.add(crash.jvm());
            paused.remove(crash.jvm());
            drained.remove(crash.jvm());
        } else if (step instanceof ScriptStep.Restart restart) {
            crashed.remove(restart.jvm());
            drained.remove(restart.jvm());
        } else if (step instanceof ScriptStep.Drain drain) {
            drained.add(drain.jvm());
        } else if (step instanceof ScriptStep.Pause pause) {
            paused.add(pause.jvm());
        } else if (step instanceof ScriptStep.Resume resume) {
            paused.remove(resume.jvm());
        } else if (step instanceof ScriptStep.Partition cut) {
            partition = cut;
        } else if (step instanceof ScriptStep.Heal) {
            partition = null;
            cutLinks.clear();
        } else if (step instanceof ScriptStep.SetLinkCut change && change.cut()) {
            cutLinks.add(change.link());
        } else if (step instanceof ScriptStep.SetLinkCut change) {
            cutLinks.remove(change.link());
        }
    }

    /** Returns the indexes of the map's links that are cut. */
    public Set<Integer> cutLinks() {
        return Collections.unmodifiableSet(cutLinks);
    }

    /** Returns the steps that would end every fault in force, at the given time. */
    public List<ScriptStep> recoverySteps(long atMicros) {
        List<ScriptStep> steps = new ArrayList<>(List.of(new ScriptStep.Heal(atMicros)));
        paused.forEach(jvm -> steps.add(new ScriptStep.Resume(atMicros, jvm)));
        crashed.forEach(jvm -> steps.add(new ScriptStep.Restart(atMicros, jvm, false)));
        return steps;
    }

    public boolean isCrashed(int jvm) {
        return crashed.contains(jvm);
    }

    public boolean isDrained(int jvm) {
        return drained.contains(jvm);
    }

    public boolean isPaused(int jvm) {
        return paused.contains(jvm);
    }

    /** Returns the JVMs outside the partition's largest side, or an empty set if there is no partition. */
    public Set<Integer> cutOff() {
        return partition == null ? Set.of() : partition.minority();
    }

    /** Returns whether a partition drops what the first JVM sends to the second. */
    public boolean cuts(int from, int to) {
        return partition != null && partition.cuts(from, to);
    }

    /** Returns whether the JVM is crashed, paused or on a minority side. */
    public boolean hasFault(int jvm) {
        return isCrashed(jvm) || isPaused(jvm) || cutOff().contains(jvm);
    }

    public boolean isHealthy(int jvm) {
        return !hasFault(jvm) && !isDrained(jvm);
    }
}
