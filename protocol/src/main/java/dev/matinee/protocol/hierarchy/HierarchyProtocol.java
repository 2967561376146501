package dev.matinee.protocol.hierarchy;

import dev.matinee.core.placement.Placement;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.wire.WireType;
import java.util.List;

/** A tree in which a request climbs to the nearest copy. Root, host servers and proxies are all a {@link Station}. */
public final class HierarchyProtocol implements Protocol {

    @Override
    public Deployment deploy(Settings settings, RandomStreams streams) {
        return HierarchyDeployment.read(settings, streams);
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
                new WireType(91, HierarchyMessage.Report.class));
    }
}
