package dev.matinee.harness.serve;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.runtime.ServableDeployment.Source;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** Works out, from the header of a real proxy's response, the answer that the clients and the recorder expect. */
final class AnswerReader {
    /**
     * How a request was served.
     *
     * @param joinedFetch whether it waited for a fetch that another request had begun
     * @param crossedCluster whether another proxy sent the bytes for this request alone
     * @param mayBeFromOrigin whether the origin can have sent any of the bytes for this request
     */
    record Service(Reply.Answer answer, boolean joinedFetch, boolean crossedCluster, boolean mayBeFromOrigin) {}

    /** A store decides as the response begins. Its report is given this much wall time to reach the driver. */
    private static final long ADMISSION_REPORT_MICROS = 250 * Micros.MILLISECOND;

    private final Scenario scenario;
    private final ServableDeployment deployment;
    private final WallClockLoop loop;
    private final RunRecorder recorder;
    private final OriginLedger ledger;
    private final AdmissionTracker admissions;
    private final long sliceBytes;

    AnswerReader(
            Scenario scenario,
            WallClockLoop loop,
            RunRecorder recorder,
            OriginLedger ledger,
            AdmissionTracker admissions,
            long sliceBytes) {
        this.scenario = scenario;
        this.deployment = (ServableDeployment) scenario.deployment();
        this.loop = loop;
        this.recorder = recorder;
        this.ledger = ledger;
        this.admissions = admissions;
        this.sliceBytes = sliceBytes;
    }

    /** Returns the video of a request, and from now on follows which stores admit it. */
    SyntheticVideo track(ClientMessage.Request request) {
        return admissions.track(request.video());
    }

    /** Reads the Cache-Status field of a response to a request that was first sent at this media time. */
    Service read(HttpDownload download, String cacheStatus, long askedMicros) {
        ClientMessage.Request request = download.request();
        boolean isHit = !cacheStatus.contains("fwd=");
        boolean collapsed = !isHit && cacheStatus.contains("collapsed");
        boolean viaPeer = cacheStatus.contains("detail=peer");
        Source source = isHit ? Source.OWN_CACHE : sourceOfMiss(request.video().id(), viaPeer, collapsed);
        Reply.Answer answer = new Reply.Answer(
                request.id(), deployment.outcomeOf(source, false), source == Source.ORIGIN ? 0 : request.wantedBytes());
        boolean beganFetch = !isHit && !collapsed;
        // The answer to a request for the rest of a video is not counted.
        if (beganFetch && request.id() > 0) {
            loop.networkClock()
                    .after(ADMISSION_REPORT_MICROS, () -> correctIfAdmitted(download, source, answer, askedMicros));
        }
        boolean joinedAtOwner = deployment.hasOwners()
                && source == Source.PEER
                && ledger.isBeingSent(request.video().id());
        return new Service(
                answer,
                collapsed || joinedAtOwner,
                beganFetch && viaPeer,
                beganFetch || request.video().sizeBytes() > sliceBytes);
    }

    /** Where videos have owners, the peer may have fetched the video for this very request. The origin knows that. */
    private Source sourceOfMiss(long video, boolean viaPeer, boolean collapsed) {
        if (collapsed) {
            return viaPeer && deployment.hasOwners() ? Source.PEER : Source.OWN_CACHE;
        }
        if (viaPeer && !deployment.hasOwners()) {
            return Source.PEER;
        }
        return ledger.claimResponse(video) || !viaPeer ? Source.ORIGIN : Source.PEER;
    }

    private void correctIfAdmitted(HttpDownload download, Source source, Reply.Answer answer, long askedMicros) {
        List<ServerId> keepers =
                deployment.hasOwners() ? scenario.deployment().entrances() : List.of(download.server());
        if (admissions.hasAdmitted(keepers, download.video(), askedMicros)) {
            recorder.correctOutcome(askedMicros, answer, deployment.outcomeOf(source, true));
        }
    }
}
