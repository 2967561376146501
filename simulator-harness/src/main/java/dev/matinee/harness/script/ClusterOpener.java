package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioRenderer;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.scenario.Sweep;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Starts the servers of a script or, if a journal says that some are standing, takes those over. */
public final class ClusterOpener {
    /** Marks a line of the journal that is no command, but names the servers that were found to be lost. */
    private static final String LOST = "# lost:";

    /** A line of the journal which says that the command before it ended with an error in its input. */
    private static final String REFUSED = "# refused";

    private final ScriptSite site;
    private final Optional<ScriptJournal> journal;
    private final Consumer<String> notes;
    private final TraceCache traces;

    /** Without a journal, the servers last only as long as this process. */
    public ClusterOpener(ScriptSite site, Optional<ScriptJournal> journal, Consumer<String> notes) {
        this.site = site;
        this.journal = journal;
        this.notes = notes;
        this.traces = new TraceCache(notes);
    }

    /** Returns an opener of servers in this JVM, whose notes go nowhere. */
    public static ClusterOpener inThisJvm() {
        return new ClusterOpener(ScriptSite.THIS_JVM, Optional.empty(), note -> {});
    }

    /** Returns the interpreter of a running cluster. What its servers did as they started is in its transcript. */
    CommandInterpreter open(ScenarioSource given) {
        ScenarioSource source = withoutOwnScript(given);
        Optional<ScriptJournal.Contents> standing = journal.flatMap(ScriptJournal::read);
        if (standing.isPresent()) {
            if (!given.isEmpty() && !render(source).equals(standing.get().settings())) {
                throw new BadInputException("the cluster still has the servers of a script with other settings. "
                        + "Remove them with --clear, or leave out the settings to go on with them.");
            }
            return takeOver(standing.get());
        }
        Scenario scenario = Scenario.read(source.resolve(), traces, notes);
        String id = UUID.randomUUID().toString();
        ScriptedCluster cluster = new ScriptedCluster(scenario, site.open(scenario, id));
        cluster.start();
        journal.ifPresent(file -> file.begin(id, render(source)));
        return new CommandInterpreter(cluster);
    }

    private ScenarioSource withoutOwnScript(ScenarioSource source) {
        if (!source.resolve().get("script").asList().isEmpty()) {
            notes.accept("the scenario's own script is left out; give its steps as commands");
        }
        if (Sweep.points(source).size() > 1) {
            notes.accept("the scenario's sweep is left out; choose among its values with --set");
        }
        return source.setAll(List.of("script=[]", "sweep=none"));
    }

    private static String render(ScenarioSource source) {
        return ScenarioRenderer.of(source)
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.joining("\n"))
                .strip();
    }

    private CommandInterpreter takeOver(ScriptJournal.Contents standing) {
        Scenario scenario = Scenario.read(
                ScenarioSource.text("journal", standing.settings()).resolve(), traces, notes);
        ScriptedCluster cluster = new ScriptedCluster(scenario, new LocalStepRunner(scenario));
        CommandInterpreter interpreter = new CommandInterpreter(cluster);
        cluster.transcript().quietly(() -> {
            cluster.start();
            replayAll(standing.commands(), interpreter);
        });
        cluster.executor().takeViolations();
        cluster.executor().switchTo(site.open(scenario, standing.id()));
        replaceLostServers(cluster);
        return interpreter;
    }

    /**
     * A command can end otherwise than it did if a file that it reads has changed. The servers are then left alone.
     */
    private static void replayAll(List<String> commands, CommandInterpreter interpreter) {
        for (int i = 0; i < commands.size(); i++) {
            String command = commands.get(i);
            boolean wasRefused = i + 1 < commands.size() && commands.get(i + 1).equals(REFUSED);
            Optional<String> refusal = replay(command, interpreter);
            if (refusal.isPresent() != wasRefused) {
                throw new BadInputException("the standing servers had the command '" + command + "', which now "
                        + refusal.map(cause -> "fails (" + cause + ")").orElse("does not fail as it did")
                        + ". Put its files back as they were, or start anew with --clear.");
            }
        }
    }

    /** Returns the error, if the command is refused. */
    private static Optional<String> replay(String command, CommandInterpreter interpreter) {
        Deployment deployment = interpreter.cluster().scenario().deployment();
        try {
            if (command.startsWith(LOST)) {
                interpreter
                        .cluster()
                        .replaceLost(Stream.of(command.substring(LOST.length()).split(","))
                                .map(name -> CommandWords.serverNamed(name, deployment))
                                .toList());
            } else if (!command.equals(REFUSED)) {
                interpreter.run(CommandWords.parse(command));
            }
        } catch (BadInputException refusal) {
            return Optional.of(String.valueOf(refusal.getMessage()));
        } catch (CheckFailedException | RunFailedException failedThenToo) {
            // The command failed at the same point when it was first given, and its error was shown then.
        }
        return Optional.empty();
    }

    void replaceLostServers(ScriptedCluster cluster) {
        ScriptExecutor executor = cluster.executor();
        List<ServerId> lost = executor.runner().findLost(executor.inputCounts()).stream()
                .filter(server -> executor.recordOf(server).hasHost)
                .toList();
        if (!lost.isEmpty()) {
            record(lost.stream()
                    .map(cluster.scenario().deployment()::nameOf)
                    .collect(Collectors.joining(",", LOST, "")));
            cluster.replaceLost(lost);
        }
    }

    /** Records a command before it runs, so that one which fails half-way is played to the same point again. */
    void recordAndRun(String command, Runnable work) {
        record(command);
        try {
            work.run();
        } catch (BadInputException refusal) {
            record(REFUSED);
            throw refusal;
        }
    }

    private void record(String command) {

        journal.ifPresent(file -> file.add(command));
    }

    /** Removes the servers, even those that an earlier process has left standing. */
    public void clear() {
        site.clear();
        journal.ifPresent(ScriptJournal::clear);
    }
}
