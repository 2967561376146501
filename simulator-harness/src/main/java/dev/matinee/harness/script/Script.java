package dev.matinee.harness.script;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Spelling;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A scenario's steps in time order, checked against each other.
 *
 * @param founders the servers that are there from the start: all whose first step is not to join
 */
public record Script(List<Step> steps, List<ServerId> founders) {
    private static final List<String> ACTIONS = List.of("join", "leave");

    private record Written(Setting source, Step step) {}

    public static Script read(Settings settings, Deployment deployment) {
        List<Written> written = settings.get("script").asList().stream()
                .map(line -> new Written(line, step(line, deployment)))
                .sorted(Comparator.comparingLong(line -> line.step().atMicros()))
                .toList();
        List<Step> steps = written.stream().map(Written::step).toList();
        Map<ServerId, Step> firstSteps = new HashMap<>();
        steps.forEach(step -> firstSteps.putIfAbsent(step.server(), step));
        List<ServerId> founders = deployment.servers().stream()
                .filter(server -> !(firstSteps.get(server) instanceof Step.Join))
                .toList();
        check(written, new HashSet<>(founders), deployment);
        return new Script(steps, founders);
    }

    private static Step step(Setting line, Deployment deployment) {
        line.allowOnly(Stream.concat(Stream.of("at"), ACTIONS.stream()).toList());
        List<String> actions =
                line.fieldNames().stream().filter(ACTIONS::contains).toList();
        if (actions.size() != 1) {
            throw line.expected("at, and one of " + String.join(", ", ACTIONS));
        }
        long atMicros = line.field("at").as(Unit.MICROS);
        ServerId server = server(line.field(actions.get(0)), deployment);
        return actions.get(0).equals("join") ? new Step.Join(atMicros, server) : new Step.Leave(atMicros, server);
    }

    private static ServerId server(Setting name, Deployment deployment) {
        int index = deployment.serverNames().indexOf(name.asText());
        if (index < 0) {
            String nearest = Spelling.nearest(name.asText(), deployment.serverNames());
            throw name.invalid("no server is called '" + name.asText() + "'. Did you mean '" + nearest + "'?");
        }
        if (!deployment.mayLeave(new ServerId(index))) {
            throw name.invalid(name.asText() + " is there for the whole run");
        }
        return new ServerId(index);
    }

    private static void check(List<Written> written, Set<ServerId> present, Deployment deployment) {
        for (Written line : written) {
            String name = deployment.nameOf(line.step().server());
            boolean unserved = Collections.disjoint(present, deployment.entrances());
            if (line.step() instanceof Step.Join && !present.add(line.step().server())) {
                throw line.source().invalid(name + " has joined already");
            }
            if (line.step() instanceof Step.Leave && !present.remove(line.step().server())) {
                throw line.source().invalid(name + " has left already");
            }
            if (unserved || Collections.disjoint(present, deployment.entrances())) {
                throw line.source().invalid("without " + name + ", no server would be there to take clients");
            }
        }
    }
}
