package dev.matinee.harness.faults;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A scenario's {@code script}: its steps in time order, validated as a sequence. Steps with the same time keep the
 * order in which they were written.
 *
 * @param initialServers the servers that start with the run: all except those whose first join or leave is a join
 * @param isOpenEnded whether steps will be given as the run goes on, so that any step must be expected
 */
public record FaultScript(
        List<Line> lines, List<ServerId> initialServers, JvmAssignment jvmAssignment, boolean isOpenEnded) {

    /**
     * A step, and the setting from which it was read.
     *
     * @param action the key that says what the step does, to which error messages point
     * @param isFault whether the step begins a fault, worsens the links or moves servers, and so gets a summary of its
     *     cost
     */
    public record Line(ScriptStep step, Setting action, boolean isFault) {

        /** Returns the step as reports show it, such as {@code crash host-3}. */
        public String text() {
            return StepReader.verb(action) + " " + action.render().replace("\"", "");
        }
    }

    public static FaultScript read(Settings settings, Deployment deployment) {
        JvmAssignment jvmAssignment = JvmAssignment.read(settings, deployment);
        StepReader reader = new StepReader(deployment, jvmAssignment, Network.read(settings), SiteMap.read(settings));
        List<Setting> written = new ArrayList<>(settings.get("script").asList());
        written.forEach(StepReader::action);
        written.sort(Comparator.comparingLong(line -> line.field("at").as(Unit.MICROS)));
        List<Line> lines = new ArrayList<>();
        ServerEvent.LinkFaults linkFaults = ServerEvent.LinkFaults.initialOf(Network.read(settings));
        FaultState faultState = new FaultState();
        for (Setting line : written) {
            ScriptStep step = reader.read(line);
            impliedCrash(step, faultState).ifPresent(crash -> {
                lines.add(new Line(crash, StepReader.action(line), true));
                faultState.apply(crash);
            });
            faultState.apply(step);
            lines.add(new Line(step, StepReader.action(line), isFault(step, linkFaults)));
            linkFaults = step instanceof ScriptStep.SetLinkFaults change ? change.linkFaults() : linkFaults;
        }
        FaultScript script =
                new FaultScript(List.copyOf(lines), initialServers(lines, deployment), jvmAssignment, false);
        new ScriptValidator(script, deployment).validate();
        return script;
    }

    /** A warm restart of a JVM that has not ended stands for its crash and then the restart, at the same moment. */
    private static Optional<ScriptStep> impliedCrash(ScriptStep step, FaultState before) {
        return step instanceof ScriptStep.Restart restart
                        && restart.warm()
                        && !before.isCrashed(restart.jvm())
                        && !before.isDrained(restart.jvm())
                ? Optional.of(new ScriptStep.Crash(step.atMicros(), restart.jvm()))
                : Optional.empty();
    }

    private static boolean isFault(ScriptStep step, ServerEvent.LinkFaults before) {
        if (step instanceof ScriptStep.SetLinkFaults change) {
            ServerEvent.LinkFaults after = change.linkFaults();
            return after.loss() > before.loss()
                    || after.duplication() > before.duplication()
                    || after.delayMicros() > before.delayMicros();
        }
        return step instanceof ScriptStep.Crash
                || step instanceof ScriptStep.Pause
                || step instanceof ScriptStep.Partition
                || step instanceof ScriptStep.Leave
                || (step instanceof ScriptStep.SetLinkCut change && change.cut())
                || step.movesServers();
    }

    private static List<ServerId> initialServers(List<Line> lines, Deployment deployment) {
        Map<ServerId, Boolean> joinsFirst = new HashMap<>();
        for (Line line : lines) {
            if (line.step() instanceof ScriptStep.Join join) {
                joinsFirst.putIfAbsent(join.server(), true);
            } else if (line.step() instanceof ScriptStep.Leave leave) {
                joinsFirst.putIfAbsent(leave.server(), false);
            }
        }
        return deployment.servers().stream()
                .filter(server -> !joinsFirst.getOrDefault(server, false))
                .toList();
    }

    public List<Line> faultsBefore(long endMicros) {
        return lines.stream()
                .filter(line -> line.isFault() && line.step().atMicros() < endMicros)
                .toList();
    }

    /** Returns whether the JVM's next restart, at or after this time, is warm. Its stores must then be saved first. */
    public boolean restartsWarm(int jvm, long fromMicros) {
        for (Line line : lines) {
            if (line.step() instanceof ScriptStep.Restart restart
                    && restart.jvm() == jvm
                    && restart.atMicros() >= fromMicros
                    && (restart.warm() || restart.atMicros() > fromMicros)) {
                return restart.warm();
            }
        }
        return isOpenEnded;
    }

    /** Returns whether any step is a drain, a balance or a warm restart. */
    public boolean hasPlannedChanges() {
        return isOpenEnded
                || lines.stream()
                        .map(Line::step)
                        .anyMatch(step ->
                                step.movesServers() || (step instanceof ScriptStep.Restart restart && restart.warm()));
    }

    /** Returns the script of the baseline run, which keeps only the first join of each server that starts late. */
    public FaultScript withoutFaults() {
        Set<ServerId> present = new HashSet<>(initialServers);
        List<Line> firstJoins = new ArrayList<>();
        for (Line line : lines) {
            if (line.step() instanceof ScriptStep.Join join && present.add(join.server())) {
                firstJoins.add(line);
            }
        }
        return new FaultScript(firstJoins, initialServers, jvmAssignment, isOpenEnded);
    }

    public FaultScript openEnded() {
        return new FaultScript(lines, initialServers, jvmAssignment, true);
    }

    /** Throws a bad-input error with this reason at the first step that the predicate matches, if there is one. */
    public void rejectIfAny(Predicate<ScriptStep> unsupported, String reason) {
        lines.stream().filter(line -> unsupported.test(line.step())).findFirst().ifPresent(line -> {
            throw line.action().invalid(reason);
        });
    }
}
