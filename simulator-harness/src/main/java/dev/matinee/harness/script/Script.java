package dev.matinee.harness.script;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A scenario's steps in time order, checked against each other.
 *
 * @param founders the servers that are there from the start: all that do not first join
 */
public record Script(List<Line> lines, List<ServerId> founders, Grouping grouping) {

    /**
     * A step and where it was written.
     *
     * @param isFault whether it makes things worse, and so gets a summary
     */
    public record Line(Step step, Setting action, boolean isFault) {

        /** As in {@code crash host-3}. */
        public String text() {
            return StepReader.verb(action) + " " + action.render().replace("\"", "");
        }
    }

    public static Script read(Settings settings, Deployment deployment) {
        Grouping grouping = Grouping.read(settings, deployment);
        StepReader reader = new StepReader(deployment, grouping, Network.read(settings));
        List<Setting> written = new ArrayList<>(settings.get("script").asList());
        written.forEach(StepReader::action);
        written.sort(Comparator.comparingLong(line -> line.field("at").as(Unit.MICROS)));
        List<Line> lines = new ArrayList<>();
        Cue.Weather weather = Network.read(settings).weather();
        for (Setting line : written) {
            Step step = reader.read(line);
            lines.add(new Line(step, StepReader.action(line), isFault(step, weather)));
            weather = step instanceof Step.Weather change ? change.weather() : weather;
        }
        Script script = new Script(List.copyOf(lines), founders(lines, deployment), grouping);
        new ScriptCheck(script, deployment).check();
        return script;
    }

    private static boolean isFault(Step step, Cue.Weather before) {
        if (step instanceof Step.Weather change) {
            Cue.Weather after = change.weather();
            return after.loss() > before.loss()
                    || after.duplication() > before.duplication()
                    || after.delayMicros() > before.delayMicros();
        }
        return step instanceof Step.Crash
                || step instanceof Step.Pause
                || step instanceof Step.Partition
                || step instanceof Step.Leave;
    }

    private static List<ServerId> founders(List<Line> lines, Deployment deployment) {
        Map<ServerId, Boolean> joinsFirst = new HashMap<>();
        for (Line line : lines) {
            if (line.step() instanceof Step.Join join) {
                joinsFirst.putIfAbsent(join.server(), true);
            } else if (line.step() instanceof Step.Leave leave) {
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

    /** The same servers, left in peace: those that come later still come. */
    public Script withoutFaults() {
        Set<ServerId> there = new HashSet<>(founders);
        List<Line> arrivals = new ArrayList<>();
        for (Line line : lines) {
            if (line.step() instanceof Step.Join join && there.add(join.server())) {
                arrivals.add(line);
            }
        }
        return new Script(arrivals, founders, grouping);
    }

    /** Refuses the first step that a way of running cannot take. */
    public void refuse(Predicate<Step> impossible, String why) {
        lines.stream().filter(line -> impossible.test(line.step())).findFirst().ifPresent(line -> {
            throw line.action().invalid(why);
        });
    }
}
