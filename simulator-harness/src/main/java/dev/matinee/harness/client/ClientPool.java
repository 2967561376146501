package dev.matinee.harness.client;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.player.Player;
import dev.matinee.harness.player.PlayerSettings;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.transfer.TransferTimers;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.ViewerModel;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * All the clients of a run. Each arrival of the workload becomes a request, or a {@link PlayerSession} that makes one
 * for each segment. If the answer opens a stream, the client becomes a {@link Viewer}, which lives on until it has
 * finished with the video. Otherwise, in a run that follows the bytes of requests, it becomes a {@link ClientDownload}.
 */
public final class ClientPool {
    private final Scenario scenario;
    private final ClientTransport transport;
    private final RunRecorder recorder;
    private final LoadBalancer loadBalancer;
    private final RequestTracker requestTracker;

    /** The viewers that are playing, by the id of the request that opened their current stream, oldest first. */
    private final Long2ObjectMap<Viewer> viewersByRequestId = new Long2ObjectLinkedOpenHashMap<>();

    /** Empty if the run does not follow the bytes of requests. */
    private final Optional<ClientDownload.Shared> downloads;

    /** The players whose viewers are still there, oldest first. */
    private final Set<PlayerSession> sessions = new LinkedHashSet<>();

    private final TransferTimers timers;

    private boolean finished;
    private long lastViewer;
    private long lastRequestId;
    private long lastContinuationId;

    public ClientPool(Scenario scenario, ClientTransport transport, VideoTransport videos, RunRecorder recorder) {
        this.scenario = scenario;
        this.transport = transport;
        this.recorder = recorder;
        this.timers = new TransferTimers(transport.mediaClock());
        this.loadBalancer = new LoadBalancer(scenario.deployment().entrances());
        this.requestTracker = new RequestTracker(scenario, transport, recorder, loadBalancer);
        this.downloads = scenario.links().followsRequests()
                ? Optional.of(new ClientDownload.Shared(scenario, this, videos, transport.mediaClock(), recorder))
                : Optional.empty();
    }

    /** Schedules the viewers of the live channels. Call it once, at the start of the run. */
    public void startLiveViewers() {
        scenario.players()
                .ifPresent(players -> players.liveViewers(scenario.endMicros())
                        .forEach(member -> timers.after(
                                member.startMicros(),
                                () -> startPlayer(players, member.number(), players.viewingOf(member)))));
    }

    /** Starts the player of one arrival or, in a run without players, sends its request. */
    public void onArrival(Arrival arrival) {
        if (scenario.players().isPresent()) {
            PlayerSettings players = scenario.players().get();
            startPlayer(players, arrival.client(), players.viewingOf(++lastViewer, arrival));
        } else {
            request(arrival, wantedBytes(lastRequestId + 1, arrival), DownloadListener.NONE);
        }
    }

    private void startPlayer(PlayerSettings players, int client, Player.Viewing viewing) {
        EventQueue clock = transport.mediaClock();
        PlayerSession session = new PlayerSession(
                this, clock, recorder, client, viewing, players.linkOf(viewing.viewer(), clock.nowMicros()));
        sessions.add(session);
        session.start();
    }

    void onEnded(PlayerSession session) {
        sessions.remove(session);
    }

    /** Sends a request for a video's first bytes. Such requests are numbered from 1, in the order of sending. */
    void request(Arrival arrival, long wantedBytes, DownloadListener listener) {
        Request request = Request.upTo(++lastRequestId, arrival.video(), wantedBytes);
        long earlierCause = transport.mediaClock().cause();
        transport.mediaClock().setCause(request.id());
        recorder.recordRequest(arrival.atMicros(), request);
        if (downloads.isPresent()) {
            downloads.get().videos().expect(request.id());
        }
        requestTracker.submit(arrival, request, (server, answer, waitedMicros) -> {
            recorder.recordAnswer(arrival.atMicros(), request, server, answer, waitedMicros);
            if (answer.outcome().opensStream()) {
                ViewerModel.ViewerScript viewerScript = scenario.viewerModel()
                        .scriptFor(request.id(), arrival.video().lengthMicros());
                new Viewer(this, transport.mediaClock(), recorder, arrival, viewerScript)
                        .startStream(request, server, answer);
            } else if (downloads.isPresent()) {
                new ClientDownload(
                                downloads.get(),
                                arrival,
                                request,
                                loadBalancer.homeOf(arrival.client()),
                                waitedMicros,
                                listener)
                        .start(server, answer);
            } else {
                // The run does not follow the bytes, so they have come with the answer.
                long nowMicros = transport.mediaClock().nowMicros();
                listener.onBytes(nowMicros, nowMicros, wantedBytes);
                listener.onEnd(true);
            }
        });
        transport.mediaClock().setCause(earlierCause);
    }

    TransferTimers timers() {
        return timers;
    }

    /** Returns whether a client will do something more even if no answer and no byte arrives. */
    public boolean isBusy() {
        return !timers.isIdle();
    }

    /** Has every client give up that is still waiting for bytes. Call it once, when nothing is moving any more. */
    public void finish() {
        finished = true;
        List.copyOf(sessions).forEach(PlayerSession::giveUp);
    }

    boolean isFinished() {
        return finished;
    }

    /**
     * Under a protocol with streams, a client requests the whole video, and closes the stream if it leaves early.
     * Without streams there is nothing to close, so it requests only the bytes that it will take.
     */
    private long wantedBytes(long id, Arrival arrival) {
        if (scenario.deployment().opensStreams()) {
            return arrival.video().sizeBytes();
        }
        ViewerModel viewers = scenario.viewerModel();
        return viewers.leaveShare() == 0
                ? arrival.wantedBytes()
                : Math.min(
                        arrival.wantedBytes(),
                        viewers.scriptFor(id, arrival.video().lengthMicros()).bytesUntilLeaving(arrival.video()));
    }

    /**
     * Requests the rest of a video after a pause, a jump or the loss of a server, unless the run has reached its end.
     *
     */
    void requestRemainder(Arrival arrival, long fromByte, Viewer viewer) {
        if (transport.mediaClock().nowMicros() < scenario.endMicros()) {
            Request request = new Request(nextContinuationId(), arrival.video(), fromByte);
            requestTracker.submit(
                    arrival,
                    request,
                    (server, answer, waitedMicros) -> viewer.onRemainderAnswer(request, server, answer));
        }
    }

    /** Requests for the rest of a video have negative ids, so that the ids of arrivals do not depend on them. */
    long nextContinuationId() {
        return --lastContinuationId;
    }

    /** Returns the server at whose site the client of a pending request is, or empty if the request is not pending. */
    public Optional<ServerId> homeOf(long requestId) {
        return requestTracker.clientOf(requestId).map(loadBalancer::homeOf);
    }

    public void onReply(ServerId from, Reply reply) {
        requestTracker.onReply(from, reply);
        if (reply instanceof Reply.Switched || reply instanceof Reply.Interrupted) {
            Viewer viewer = viewersByRequestId.get(reply.requestId());
            if (viewer != null && viewer.isServedBy(from)) {
                viewer.onStreamEvent(reply);
            }
        }
    }

    /** Handles a change in a server's health. The viewers of a server that is down reconnect to another. */
    public void onHealth(ServerId server, boolean up) {
        loadBalancer.setHealth(server, up);
        requestTracker.onHealth(server, up);
        if (!up) {
            viewersByRequestId.values().stream()
                    .filter(viewer -> viewer.isServedBy(server))
                    .toList()
                    .forEach(Viewer::reconnect);
        }
    }

    /**
     * Registers a viewer whose stream has started. If the load balancer has the server as down, either the server
     * failed after it answered, or it has just recovered. The viewer waits for one health-check time, and reconnects if
     * the server is still down then.
     */
    void attach(long requestId, ServerId server, Viewer viewer) {
        viewersByRequestId.put(requestId, viewer);
        if (!loadBalancer.isUp(server)) {
            transport.networkClock().after(scenario.detection().byClientsMicros(), () -> {
                if (!loadBalancer.isUp(server) && viewersByRequestId.containsKey(requestId)) {
                    viewer.reconnect();
                }
            });
        }
    }

    void detach(long requestId) {
        viewersByRequestId.remove(requestId);
    }

    public RequestTracker requestTracker() {
        return requestTracker;
    }
}
