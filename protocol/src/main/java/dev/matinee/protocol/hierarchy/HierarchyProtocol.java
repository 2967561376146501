package dev.matinee.protocol.hierarchy;

import dev.matinee.core.hierarchy.Placement;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.runtime.OptionalFeatures;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Registers the protocol {@code hierarchy}, in which a request goes up a tree of servers to the nearest copy. The root,
 * the proxies and the servers between them all run a {@link TreeServer}.
 */
public final class HierarchyProtocol implements Protocol, OptionalFeatures {
    @Override
    public String name() {
        return "hierarchy";
    }

    @Override
    public Deployment deploy(Settings settings, RandomStreams streams) {
        return HierarchyDeployment.read(settings, streams);
    }

    @Override
    public List<String> chaosSettings(UniformRandomProvider random) {
        List<String> levels = new ArrayList<>(List.of("{count=1, nic=80Mb/s}"));
        int count = 1;
        for (int below = random.nextInt(1, 4); below > 0; below--) {
            count += random.nextInt(3);
            levels.add("{count=" + count + ", storage=" + random.nextInt(20, 80) + "MB, nic=100Mb/s, link=60Mb/s}");
        }
        return List.of(
                "hierarchy={servers=[], levels=" + levels + ", bit-rates=[2Mb/s, 4Mb/s], review-interval=1m}",
                "hierarchy={batching-interval=3s, patience=" + (random.nextBoolean() ? "2s" : "unlimited") + "}",
                "workload.pattern-skew=" + random.nextInt(2));
    }

    @Override
    public List<String> drawFeatures(Settings settings, UniformRandomProvider random) {
        return List.of("hierarchy.uploads=timed");
    }

    @Override
    public List<WireType> wireTypes() {
        return List.of(
                new WireType(80, HierarchyOutcome.class),
                new WireType(81, Placement.Share.class),
                new WireType(82, Placement.Requests.class),
                new WireType(83, HierarchyMessage.Seek.class),
                new WireType(84, HierarchyMessage.Grant.class),
                new WireType(85, HierarchyMessage.Reject.class),
                new WireType(86, HierarchyMessage.Started.class),
                new WireType(87, HierarchyMessage.Release.class),
                new WireType(88, HierarchyMessage.Revoked.class),
                new WireType(89, HierarchyMessage.PlanRequest.class),
                new WireType(90, HierarchyMessage.Plan.class),
                new WireType(91, HierarchyMessage.Report.class),
                new WireType(340, ReplicaStore.State.class),
                new WireType(341, ReplicaManager.SavedCopy.class),
                new WireType(342, ReplicaManager.SavedPlanKind.class),
                new WireType(343, ReplicaManager.SavedFrequency.class),
                new WireType(344, ReplicaManager.SavedUnreported.class),
                new WireType(345, PlanClient.SavedDay.class),
                new WireType(346, PlanClient.SavedSchedule.class),
                new WireType(347, RootPlanner.SavedRevision.class),
                new WireType(348, RootPlanner.SavedEstimate.class),
                new WireType(349, RootPlanner.SavedReview.class),
                new WireType(350, PlacementSaver.SavedPlannedCopy.class),
                new WireType(351, PlacementSaver.SavedExpectedRequests.class),
                new WireType(352, PlacementSaver.SavedShare.class),
                new WireType(353, PlacementSaver.SavedExpectedRevenue.class),
                new WireType(354, ReservationTable.SavedReservation.class),
                new WireType(355, ReservationTable.SavedEndedId.class),
                new WireType(356, MulticastStream.Subscriber.class),
                new WireType(357, MulticastStreams.SavedStream.class),
                new WireType(358, MulticastStreams.SavedSubscriber.class),
                new WireType(359, MulticastStreams.SavedSerial.class),
                new WireType(360, Batcher.SavedBatch.class),
                new WireType(361, Batcher.SavedWaitingViewer.class),
                new WireType(362, Batcher.SavedSeenRequest.class),
                new WireType(363, PlanUploader.SavedTarget.class));
    }
}
