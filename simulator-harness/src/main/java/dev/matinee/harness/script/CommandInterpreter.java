package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.animation.Clip;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;

/** Carries out commands on a {@link ScriptedCluster}. A command is checked in full before it changes anything. */
final class CommandInterpreter {
    private final ScriptedCluster cluster;
    private final Deployment deployment;
    private final VideoBook videos;
    private final FaultCommands faults;
    private final WorkloadFeeder workload;
    private final ClusterInspector inspector;

    CommandInterpreter(ScriptedCluster cluster) {
        this.cluster = cluster;
        this.deployment = cluster.scenario().deployment();
        this.videos = new VideoBook(cluster.scenario());
        this.faults = new FaultCommands(cluster);
        this.workload = new WorkloadFeeder(cluster, videos);
        this.inspector = new ClusterInspector(cluster);
    }

    ScriptedCluster cluster() {
        return cluster;
    }

    /** Has the clip show the servers as they are now, and all that happens from now on. */
    void animateIn(Clip clip) {
        cluster.transcript().animateIn(clip);
        inspector.drawAll();
        cluster.executor().messages().all().forEach(cluster.transcript()::stillInFlight);
        cluster.executor().afterEachStep(inspector::draw);
    }

    void run(CommandWords command) {
        Verb verb = command.verb();
        if (verb.isScenarioStep()) {
            faults.takeStep(command);
        } else if (verb.reportsOnTransfer()) {
            reportOnTransfer(command);
        } else if (verb.changesNothing()) {
            inspector.run(command);
        } else {
            runOther(command);
        }
        inspector.drawAll();
    }

    private void runOther(CommandWords command) {
        switch (command.verb()) {
            case REQUEST, RETRY, CLOSE -> actAsClient(command);
            case DELIVER, DROP, DUPLICATE -> actOnMessage(command);
            case SETTLE, WAIT -> letTimePass(command);
            case PLAY -> workload.play(command);
            case STOP -> faults.stop(command);
            case TELL -> faults.tell(command);
            default -> runQuietly(command);
        }
    }

    private void actAsClient(CommandWords command) {
        if (command.verb() == Verb.CLOSE) {
            cluster.clients().close(command.withWords(0, 0).number("request"));
            return;
        }
        ServerId server = command.withWords(1, 1).server(0, deployment);
        if (!deployment.entrances().contains(server)) {
            List<String> names =
                    deployment.entrances().stream().map(deployment::nameOf).toList();
            throw new BadInputException(deployment.nameOf(server) + " takes no clients. These do: "
                    + JvmAssignment.listBriefly(names) + ".");
        }
        if (command.verb() == Verb.RETRY) {
            cluster.clients().retry(server, command.number("request"));
        } else {
            request(server, command);
        }
    }

    private void request(ServerId server, CommandWords command) {
        Video video = videos.describedBy(command);
        long fromByte = command.option("from", Unit.BYTES).orElse(0);
        long toByte = command.option("to", Unit.BYTES).orElse(video.sizeBytes());
        if (fromByte >= toByte || toByte > video.sizeBytes()) {
            throw new BadInputException("from and to must leave at least one of the video's " + video.sizeBytes()
                    + " bytes, and none beyond them");
        }
        if (toByte < video.sizeBytes() && deployment.opensStreams()) {
            throw new BadInputException(
                    "to: under this protocol a viewer asks for all the rest of a video, and can close its stream");
        }
        List<ServerId> avoid = Stream.ofNullable(command.options().get("avoid"))
                .flatMap(names -> Stream.of(names.split(",")))
                .map(name -> CommandWords.serverNamed(name, deployment))
                .toList();
        videos.remember(video);
        cluster.clients().request(server, video, fromByte, toByte, avoid);
    }

    private void actOnMessage(CommandWords command) {
        long number = command.withWords(0, 1).words().isEmpty() ? 1 : command.amount(0, Unit.WHOLE_NUMBER);
        if (number == 0) {
            throw new BadInputException("messages are numbered from 1");
        }
        MessageQueue messages = cluster.executor().messages();
        switch (command.verb()) {
            case DELIVER -> cluster.executor().deliver(messages.remove(number));
            case DROP -> cluster.transcript().dropped(messages.remove(number));
            default -> messages.duplicate(number);
        }
    }

    private void letTimePass(CommandWords command) {
        if (command.verb() == Verb.SETTLE && command.words().isEmpty()) {
            cluster.deliverAll();
            return;
        }
        long untilMicros = cluster.nowMicros()
                + cluster.requireReachable(command.withWords(1, 1).amount(0, Unit.MICROS));
        if (command.verb() == Verb.SETTLE) {
            cluster.runFreelyUntil(untilMicros);
        } else {
            cluster.runtime().runUntil(untilMicros);
        }
    }

    private void runQuietly(CommandWords command) {
        CommandWords inner = CommandWords.parse(command.withWords(1, 1).words().get(0));
        if (EnumSet.of(Verb.QUIETLY, Verb.CLEAR, Verb.HELP).contains(inner.verb())) {
            throw command.misuse(inner.verb().word() + " cannot be run quietly");
        }
        cluster.transcript().quietly(() -> {
            run(inner);
            cluster.deliverAll();
        });
    }

    /** Runs a command by which a server's host reports on video, as in {@code finish proxy-1 fetch=3}. */
    private void reportOnTransfer(CommandWords command) {
        CommandWords plain = command.verb() == Verb.UNUSABLE ? command.without("including-fetches") : command;
        ServerId server = plain.withWords(1, 1).server(0, deployment);
        if (command.verb() != Verb.CONGEST && !cluster.scenario().links().isTimed()) {
            throw new BadInputException(command.verb().word() + " needs network.transfers = timed in the settings");
        }
        if (!cluster.runtime().isRunning(server)) {
            throw new BadInputException(deployment.nameOf(server) + " is not running");
        }
        if (command.verb().options().contains("fetch")) {
            reportOnFetch(server, command.number("fetch"), command);
        } else {
            reportOnOther(server, command);
        }
    }

    private void reportOnFetch(ServerId server, long fetchId, CommandWords command) {
        ScriptedTransfers transfers = cluster.transfers();
        switch (command.verb()) {
            case BEGIN -> transfers.begin(server, fetchId, command.positiveOption("size", Unit.BYTES));
            case FINISH -> transfers.finish(server, fetchId);
            case WITHDRAW -> transfers.withdraw(server, fetchId);
            default -> transfers.fail(server, fetchId, command.verb() == Verb.BREAK);
        }
    }

    private void reportOnOther(ServerId server, CommandWords command) {
        ScriptedTransfers transfers = cluster.transfers();
        switch (command.verb()) {
            case UNUSABLE ->
                transfers.report(
                        server,
                        new TransferEvent.Unusable(
                                command.number("video"), command.words().size() > 1));
            case FOUND -> {
                Video video = videos.describedBy(command);
                videos.remember(video);
                transfers.found(server, video);
            }
            case CONGEST -> transfers.refuseStream(server, command.number("stream"));
            case DISK_FULL -> transfers.report(server, new TransferEvent.DiskFull());
            case PURGE -> transfers.askPurge(server, patternOf(command));
            default -> transfers.finishDeletion(server);
        }
    }

    private PurgePattern patternOf(CommandWords command) {
        if (!cluster.scenario().modelsServe()) {
            throw new BadInputException(
                    "only the proxies of the directory protocol purge, and only with directory.relay = true");
        }
        return "all".equals(command.options().get("video"))
                ? PurgePattern.EVERYTHING
                : PurgePattern.ofVideo(command.number("video"));
    }
}
