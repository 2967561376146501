package dev.matinee.harness.faults;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Suggestions;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Parses the lines of a script into steps. The lines must be read in time order, because a line that sets one link
 * fault, such as loss, keeps the earlier values of the others.
 */
final class StepReader {
    private static final List<String> ACTIONS = List.of(
            "crash",
            "restart",
            "pause",
            "resume",
            "drain",
            "balance",
            "join",
            "leave",
            "partition",
            "cut",
            "heal",
            "loss",
            "duplication",
            "delay",
            "purge");

    private final Deployment deployment;
    private final JvmAssignment jvmAssignment;
    private final Optional<SiteMap> map;
    private ServerEvent.LinkFaults linkFaults;

    StepReader(Deployment deployment, JvmAssignment jvmAssignment, Network network, Optional<SiteMap> map) {
        this.map = map;
        this.deployment = deployment;
        this.jvmAssignment = jvmAssignment;
        this.linkFaults = ServerEvent.LinkFaults.initialOf(network);
    }

    /** Validates the keys of a line, and returns the one that says what the line does, such as {@code crash}. */
    static Setting action(Setting line) {
        line.allowOnly(Stream.concat(Stream.of("at", "one-way", "warm", "via"), ACTIONS.stream())
                .toList());
        List<String> actions =
                line.fieldNames().stream().filter(ACTIONS::contains).toList();
        if (actions.size() != 1) {
            throw line.expected("at, and one of " + String.join(", ", ACTIONS));
        }
        if (!actions.contains("partition") && line.optionalField("one-way").isPresent()) {
            throw line.field("one-way").invalid("is only for a partition");
        }
        if (!actions.contains("restart") && line.optionalField("warm").isPresent()) {
            throw line.field("warm").invalid("is only for a restart");
        }
        if (!actions.contains("purge") && line.optionalField("via").isPresent()) {
            throw line.field("via").invalid("is only for a purge");
        }
        return line.field(actions.get(0));
    }

    /** Returns the last part of the action's key, which is one of {@link #ACTIONS}. */
    static String verb(Setting action) {
        return action.key().substring(action.key().lastIndexOf('.') + 1);
    }

    ScriptStep read(Setting line) {
        long atMicros = line.field("at").as(Unit.MICROS);
        Setting action = action(line);
        return switch (verb(action)) {
            case "join" -> new ScriptStep.Join(atMicros, serverThatMayLeave(action));
            case "leave" -> new ScriptStep.Leave(atMicros, serverThatMayLeave(action));
            case "crash" -> new ScriptStep.Crash(atMicros, jvm(action));
            case "restart" -> new ScriptStep.Restart(atMicros, jvm(action), isSet(line, "warm"));
            case "drain" -> new ScriptStep.Drain(atMicros, jvm(isRelaying() ? action : needingSharedJvms(action)));
            case "balance" -> needingSharedJvms(action).asChoice(Map.of("all", new ScriptStep.Balance(atMicros)));
            case "pause" -> new ScriptStep.Pause(atMicros, jvm(action));
            case "resume" -> new ScriptStep.Resume(atMicros, jvm(action));
            case "partition" -> partition(atMicros, action, isSet(line, "one-way"));
            case "cut" -> new ScriptStep.SetLinkCut(atMicros, link(action), true);
            case "heal" -> heal(atMicros, action);
            case "purge" -> purge(atMicros, action, line.optionalField("via"));
            default -> new ScriptStep.SetLinkFaults(atMicros, updateLinkFaults(action));
        };
    }

    private ScriptStep purge(long atMicros, Setting video, Optional<Setting> via) {
        if (!isRelaying()) {
            throw video.invalid(
                    "only the proxies of the directory protocol purge, and only with directory.relay = true");
        }
        PurgePattern pattern = video.is("all")
                ? PurgePattern.EVERYTHING
                : PurgePattern.ofVideo(Unit.WHOLE_NUMBER
                        .parse(video.asText())
                        .filter(id -> id >= 0)
                        .orElseThrow(() -> video.expected("all, or the id of a video")));
        return new ScriptStep.AskPurge(atMicros, pattern, via.map(this::server).orElse(new ServerId(0)));
    }

    private ScriptStep heal(long atMicros, Setting action) {
        return action.isList()
                ? new ScriptStep.SetLinkCut(atMicros, link(action), false)
                : action.asChoice(Map.of("all", new ScriptStep.Heal(atMicros)));
    }

    /** Returns the index of the map's link between two sites, each of which is named directly or by its server. */
    private int link(Setting ends) {
        SiteMap sites = map.orElseThrow(() -> ends.invalid("names a link of a map, so it needs " + SiteMap.KEY));
        if (!ends.isList() || ends.asList().size() != 2) {
            throw ends.expected("the two ends of a link, as in [proxy-1, proxy-2]");
        }
        int from = site(sites, ends.asList().get(0));
        int to = site(sites, ends.asList().get(1));
        return IntStream.range(0, sites.links().size())
                .filter(link -> sites.links().get(link).joins(from, to))
                .findFirst()
                .orElseThrow(() -> ends.invalid("no link joins " + sites.nameOf(from) + " and " + sites.nameOf(to)
                        + ". " + sites.nameOf(from) + " has links to " + String.join(", ", sites.neighboursOf(from))));
    }

    private int site(SiteMap sites, Setting name) {
        int server = deployment.serverNames().indexOf(name.asText());
        boolean isSite = sites.sites().stream().anyMatch(site -> site.name().equals(name.asText()));
        return server >= 0 && !isSite ? sites.siteOf(server) : sites.siteNamed(name);
    }

    /** A server that relays stands for a real proxy, which is a JVM of its own and can be drained as one. */
    private boolean isRelaying() {
        return ServableDeployment.isRelaying(deployment);
    }

    private static boolean isSet(Setting line, String flag) {
        return line.optionalField(flag).map(Setting::asBoolean).orElse(false);
    }

    private Setting needingSharedJvms(Setting action) {
        if (!jvmAssignment.shared()) {
            throw action.invalid("moves servers between JVMs, so it needs cluster.jvms or --jvms");
        }
        return action;
    }

    private ServerEvent.LinkFaults updateLinkFaults(Setting change) {
        linkFaults = new ServerEvent.LinkFaults(
                verb(change).equals("loss") ? change.asDouble(0, 1) : linkFaults.loss(),
                verb(change).equals("duplication") ? change.asDouble(0, 1) : linkFaults.duplication(),
                verb(change).equals("delay") ? Network.readDelayMicros(change) : linkFaults.delayMicros());
        return linkFaults;
    }

    /** Reads a partition. The JVMs that the line does not name form one more side. */
    private ScriptStep partition(long atMicros, Setting written, boolean oneWay) {
        NavigableSet<Integer> rest =
                IntStream.range(0, jvmAssignment.jvms()).boxed().collect(Collectors.toCollection(TreeSet::new));
        List<NavigableSet<Integer>> sides = new ArrayList<>();
        for (Setting names : written.asList()) {
            NavigableSet<Integer> side = new TreeSet<>();
            for (Setting name : names.asList()) {
                if (side.add(jvm(name)) && !rest.remove(jvm(name))) {
                    throw name.invalid(name.asText() + " is on two sides"
                            + (jvmAssignment.shared()
                                    ? ", or shares " + JvmAssignment.name(jvm(name)) + " with one on another"
                                    : ""));
                }
            }
            sides.add(side);
        }
        sides.add(rest);
        sides.removeIf(Set::isEmpty);
        if (sides.size() < 2) {
            throw written.invalid("leaves everyone on one side");
        }
        return new ScriptStep.Partition(atMicros, List.copyOf(sides), oneWay);
    }

    /** Returns the JVM that is named, either directly, as in {@code jvm-2}, or by a server that starts on it. */
    private int jvm(Setting name) {
        return IntStream.range(0, jvmAssignment.shared() || isRelaying() ? jvmAssignment.jvms() : 0)
                .filter(jvm -> name.is(JvmAssignment.name(jvm)))
                .findFirst()
                .orElseGet(() -> jvmAssignment.homeOf(server(name)));
    }

    private ServerId serverThatMayLeave(Setting name) {
        if (!deployment.mayLeave(server(name))) {
            throw name.invalid(name.asText() + " is there for the whole run");
        }
        return server(name);
    }

    private ServerId server(Setting name) {
        int index = deployment.serverNames().indexOf(name.asText());
        if (index < 0) {
            String advice = name.asText().startsWith("jvm-")
                    ? "JVMs are numbered from 1 to cluster.jvms."
                    : "Did you mean '" + Suggestions.nearest(name.asText(), deployment.serverNames()) + "'?";
            throw name.invalid("no server is called '" + name.asText() + "'. " + advice);
        }
        return new ServerId(index);
    }
}
