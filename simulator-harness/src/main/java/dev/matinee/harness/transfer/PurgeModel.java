package dev.matinee.harness.transfer;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Does for simulated servers what the disk does for a real proxy that purges, and checks the outcome.
 *
 * <p>The check follows the bytes and not the servers' reasoning. Each copy is dated by when the origin was asked for
 * it, and a copy from a peer inherits the peer's date. Once a server has put a purge in force, no request that begins
 * later may get from that server, or from one to which it redirects, a copy that is older than the purge.
 */
public final class PurgeModel {
    /** How long a disk takes to delete. It is not zero, so that other inputs can come in between. */
    private static final long DELETION_MICROS = 10 * Micros.MILLISECOND;

    private static final long WAIT_MICROS = 10 * Micros.SECOND;

    /** A purge, when it was asked for, and since when each server has had it in force without losing its disk. */
    private record PurgeRecord(
            Purge purge, long askedMicros, Map<ServerId, Long> inForceMicros, Set<ServerId> everInForce) {}

    /** A request that has had no answer, and by the server to which it was redirected, the one that did that. */
    private record OpenRequest(long sentMicros, Map<ServerId, ServerId> redirectedBy) {}

    private final Deployment deployment;
    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final Consumer<String> violations;
    private final boolean enabled;
    private final Map<Purge.Id, PurgeRecord> purges = new LinkedHashMap<>();
    private final Map<Long, OpenRequest> requests = new HashMap<>();

    /** By server and video, the date of the newest copy that the server has had in full. */
    private final Map<ServerId, SortedMap<Long, Long>> copyDates = new HashMap<>();

    private long lastRequestId;

    PurgeModel(Scenario scenario, TransferRuntime runtime, TransferTimers timers, Consumer<String> violations) {
        this.deployment = scenario.deployment();
        this.runtime = runtime;
        this.timers = timers;
        this.violations = violations;
        this.enabled = scenario.script().lines().stream().anyMatch(line -> line.step() instanceof ScriptStep.AskPurge);
    }

    /** Takes a step of the script. If no proxy is running, nobody can be asked and nothing is purged. */
    public void ask(ScriptStep.AskPurge step) {
        List<ServerId> proxies = new ArrayList<>(deployment.entrances());
        Collections.rotate(proxies, -step.via().index());
        proxies.stream()
                .filter(runtime::isRunning)
                .findFirst()
                .ifPresent(proxy -> runtime.report(
                        proxy, new TransferEvent.PurgeAsked(++lastRequestId, step.pattern(), WAIT_MICROS)));
    }

    void onOrder(ServerId server, TransferOrder.OfPurge order, Collection<FetchBuffer> openFetches) {
        if (order instanceof TransferOrder.DeletePurged deletion) {
            delete(server, deletion, openFetches);
        } else if (order instanceof TransferOrder.PurgesInForce inForce) {
            purges.values().stream()
                    .filter(record ->
                            record.purge().id().isAmong(inForce.history().known()))
                    .forEach(record -> {
                        record.inForceMicros().putIfAbsent(server, timers.nowMicros());
                        record.everInForce().add(server);
                    });
        } else if (order instanceof TransferOrder.EndPurge end) {
            checkConfirmations(end);
        }
    }

    private void delete(ServerId server, TransferOrder.DeletePurged order, Collection<FetchBuffer> openFetches) {
        order.purges()
                .forEach(purge -> purges.putIfAbsent(
                        purge.id(), new PurgeRecord(purge, timers.nowMicros(), new HashMap<>(), new HashSet<>())));
        List<Long> videos = Stream.concat(
                        copyDatesAt(server).keySet().stream(),
                        openFetches.stream()
                                .filter(fetch -> fetch.server.equals(server))
                                .map(fetch -> fetch.video.id()))
                .filter(video -> order.purges().stream().anyMatch(purge -> covers(purge, video)))
                .toList();
        timers.after(
                DELETION_MICROS,
                () -> runtime.report(
                        server, new TransferEvent.Purged(order.history().mark(), videos)));
    }

    private static boolean covers(Purge purge, long video) {
        return purge.pattern().covers(PurgePattern.pathOf(video));
    }

    private void checkConfirmations(TransferOrder.EndPurge end) {
        Set<ServerId> inForce = requireNonNull(purges.get(end.purge())).everInForce();
        deployment.entrances().stream()
                .filter(proxy -> !end.unconfirmed().contains(proxy) && !inForce.contains(proxy))
                .forEach(proxy -> violations.accept(
                        deployment.nameOf(proxy) + " was said to have confirmed a purge that it had not carried out"));
    }

    /** A server that starts with an empty disk, or with another one, knows only what that disk does. */
    public void onDiskReplaced(ServerId server) {
        purges.values().forEach(record -> record.inForceMicros().remove(server));
    }

    private SortedMap<Long, Long> copyDatesAt(ServerId server) {
        return copyDates.computeIfAbsent(server, unused -> new TreeMap<>());
    }

    /** Returns the date of a server's complete copy. A copy that it has never had is as new as can be. */
    long dateOfCopy(ServerId server, long video) {
        return enabled ? copyDatesAt(server).getOrDefault(video, Long.MAX_VALUE) : Long.MAX_VALUE;
    }

    void onFetched(FetchBuffer fetch) {
        if (enabled) {
            copyDatesAt(fetch.server).merge(fetch.video.id(), fetch.dateMicros(), Math::max);
        }
    }

    void onRequest(long requestId) {
        if (enabled) {
            requests.put(requestId, new OpenRequest(timers.nowMicros(), new HashMap<>()));
        }
    }

    public void onRedirect(ServerId from, Reply.Redirect redirect) {
        if (enabled && requests.containsKey(redirect.requestId())) {
            requests.get(redirect.requestId()).redirectedBy().put(redirect.to(), from);
        }
    }

    /** Checks the copy with which a server has answered: that of the fetch if there is one, and else its stored one. */
    void checkAnswer(ClientMessage.Request request, ServerId server, Optional<FetchBuffer> fetch, long cachedBytes) {
        OpenRequest open = enabled ? requests.remove(request.id()) : null;
        if (open == null || (fetch.isEmpty() && cachedBytes == 0)) {
            return;
        }
        long video = request.video().id();
        long dateMicros = fetch.map(FetchBuffer::dateMicros).orElseGet(() -> dateOfCopy(server, video));
        for (PurgeRecord record : purges.values()) {
            boolean wasInForce = Stream.of(server, open.redirectedBy().getOrDefault(server, server))
                    .anyMatch(asked -> record.inForceMicros().getOrDefault(asked, Long.MAX_VALUE) < open.sentMicros());
            if (wasInForce && dateMicros < record.askedMicros() && covers(record.purge(), video)) {
                violations.accept(deployment.nameOf(server) + " has served a copy of video " + video
                        + " from before its purge at " + Micros.format(record.askedMicros()));
            }
        }
    }
}
