package dev.matinee.harness.script;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Which JVMs a script has crashed, paused or cut off so far. */
public final class Troubles {
    private final NavigableSet<Integer> crashed = new TreeSet<>();
    private final NavigableSet<Integer> paused = new TreeSet<>();
    private Step.@Nullable Partition partition;

    public void take(Step step) {
        if (step instanceof Step.Crash crash) {
            crashed.add(crash.jvm());
            paused.remove(crash.jvm());
        } else if (step instanceof Step.Restart restart) {
            crashed.remove(restart.jvm());
        } else if (step instanceof Step.Pause pause) {
            paused.add(pause.jvm());
        } else if (step instanceof Step.Resume resume) {
            paused.remove(resume.jvm());
        } else if (step instanceof Step.Partition cut) {
            partition = cut;
        } else if (step instanceof Step.Heal) {
            partition = null;
        }
    }

    /** The steps that would end them all. */
    public List<Step> cures(long atMicros) {
        List<Step> steps = new ArrayList<>(List.of(new Step.Heal(atMicros)));
        paused.forEach(jvm -> steps.add(new Step.Resume(atMicros, jvm)));
        crashed.forEach(jvm -> steps.add(new Step.Restart(atMicros, jvm)));
        return steps;
    }

    public boolean isCrashed(int jvm) {
        return crashed.contains(jvm);
    }

    public boolean isPaused(int jvm) {
        return paused.contains(jvm);
    }

    /** Those on the smaller side of the partition. */
    public Set<Integer> cutOff() {
        return partition == null ? Set.of() : partition.minority();
    }

    public boolean cuts(int from, int to) {
        return partition != null && partition.cuts(from, to);
    }

    public boolean isWell(int jvm) {
        return !isCrashed(jvm) && !isPaused(jvm) && !cutOff().contains(jvm);
    }
}
