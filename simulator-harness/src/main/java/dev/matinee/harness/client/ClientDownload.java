package dev.matinee.harness.client;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.transfer.DeliveryListener;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/**
 * One client that takes the bytes of one video, under a protocol without streams. If its transfer breaks, it asks for
 * the rest, and keeps the bytes that it has.
 *
 * <p>When a request is answered, the recorder counts its bytes as the answer divides them between caches and the
 * origin. The download corrects that count by where the bytes really came from.
 */
final class ClientDownload implements DeliveryListener {
    /** After the last arrival, a client gives up once this many requests in a row have brought it nothing. */
    private static final int MAX_FRUITLESS_REQUESTS = 12;

    /** The parts of a run that all downloads share. */
    record Shared(
            Scenario scenario, ClientPool clientPool, VideoTransport videos, EventQueue clock, RunRecorder recorder) {}

    private final Shared shared;
    private final Arrival arrival;
    private final Request firstRequest;
    private final ServerId home;
    private final long askedMicros;
    private final DownloadListener listener;
    /** The server that gave the latest answer. */
    private ServerId server;
    /** How many bytes of the latest request the recorder has counted as served by a cache. */
    private long countedCachedBytes;

    private long receivedBytes;
    private long originBytes;
    private double byteMicros;
    private int fruitlessRequests;
    /** When the first byte arrived, or -1 before it has. */
    private long firstByteMicros = -1;

    /** How much later the bytes of the present delivery arrive than they are sent. */
    private long lagMicros;

    /** When the first byte of the present delivery arrived. */
    private long deliveryStartMicros;

    /** Creates a download whose first request has been answered, after the client had waited this long. */
    ClientDownload(
            Shared shared,
            Arrival arrival,
            Request firstRequest,
            ServerId home,
            long waitedMicros,
            DownloadListener listener) {
        this.shared = shared;
        this.listener = listener;
        this.arrival = arrival;
        this.firstRequest = firstRequest;
        this.home = home;
        this.server = home;
        // A paced run speeds up the media clock but not its messages, so the wait for the answer is taken as it was.
        this.askedMicros = shared.clock().nowMicros() - waitedMicros;
    }

    void start(ServerId answering, Reply.Answer answer) {
        boolean isDelayedHit = shared.videos().hasJoinedFetch(firstRequest.id(), answering);
        shared.recorder().transfers().recordStart(arrival.atMicros(), isDelayedHit);
        countedCachedBytes = answer.cachedBytes();
        receive(firstRequest, answering, answer);
    }

    private void receive(Request request, ServerId answering, Reply.Answer answer) {
        server = answering;
        shared.videos().deliver(request, home, answering, answer.cachedBytes(), this);
    }

    @Override
    public void onFirstByte(long lag) {
        lagMicros = lag;
        deliveryStartMicros = shared.clock().nowMicros() + lag;
        if (firstByteMicros < 0) {
            firstByteMicros = deliveryStartMicros;
        }
    }

    @Override
    public void onEnd(Receipt receipt) {
        // With instant transfers nothing can break, and the counts stay those of a run without a map.
        if (shared.scenario().links().isTimed()) {
            shared.recorder().adjustBytes(arrival.atMicros(), 0, receipt.cachedBytes() - countedCachedBytes);
        }
        countedCachedBytes = 0;
        receivedBytes += receipt.bytes();
        originBytes += receipt.bytes() - receipt.cachedBytes();
        byteMicros += receipt.byteMicros();
        fruitlessRequests = receipt.bytes() > 0 ? 0 : fruitlessRequests + 1;
        if (receipt.bytes() > 0) {
            listener.onBytes(deliveryStartMicros, shared.clock().nowMicros() + lagMicros, receipt.bytes());
        }
        if (receivedBytes >= firstRequest.wantedBytes()) {
            finish();
            listener.onEnd(true);
        } else if (mustGiveUp()) {
            long nowMicros = shared.clock().nowMicros();
            long missingBytes = firstRequest.wantedBytes() - receivedBytes;
            shared.recorder()
                    .faultCosts()
                    .recordUnfinishedDownload(nowMicros, nowMicros - askedMicros, originBytes + missingBytes);
            listener.onEnd(false);
        } else if (fruitlessRequests == 0) {
            requestRest();
        } else {
            shared.clientPool()
                    .timers()
                    .after(shared.scenario().network().backoffMicros(fruitlessRequests - 1), this::requestRest);
        }
    }

    private boolean mustGiveUp() {
        return shared.clientPool().isFinished()
                || (fruitlessRequests >= MAX_FRUITLESS_REQUESTS
                        && shared.clock().nowMicros() >= shared.scenario().endMicros());
    }

    private void requestRest() {
        shared.recorder()
                .transfers()
                .recordResumption(arrival.atMicros(), shared.clock().nowMicros());
        Request rest = new Request(
                shared.clientPool().nextContinuationId(),
                firstRequest.video(),
                firstRequest.fromByte() + receivedBytes,
                firstRequest.tailBytes(),
                false,
                List.of(server));
        shared.videos().expect(rest.id());
        shared.clientPool()
                .requestTracker()
                .submit(arrival, rest, (answering, answer, waitedMicros) -> receive(rest, answering, answer));
    }

    private void finish() {
        long nowMicros = shared.clock().nowMicros();
        if (receivedBytes > firstRequest.wantedBytes()) {
            shared.recorder()
                    .violations()
                    .add(nowMicros, "request " + firstRequest.id() + " was sent some bytes twice");
        }
        shared.recorder()
                .transfers()
                .recordDownload(
                        arrival.atMicros(),
                        firstByteMicros - askedMicros,
                        Math.max(0, nowMicros + lagMicros - firstByteMicros),
                        byteMicros / (double) Math.max(1, receivedBytes),
                        originBytes);
    }
}
