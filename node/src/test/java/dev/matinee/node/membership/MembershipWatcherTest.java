package dev.matinee.node.membership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Checks when a node takes another node's servers to be down, and what it tells the driver. */
class MembershipWatcherTest implements MembershipWatcher.Actions {
    private static final NodeId SELF = new NodeId("self", 1);
    private static final NodeId OTHER = new NodeId("other", 2);
    private static final List<NodeId> BOTH = List.of(SELF, OTHER);
    private static final ServerId REMOTE = new ServerId(1);
    private static final ClusterSnapshot WELL = new ClusterSnapshot(BOTH, BOTH, List.of(), List.of());
    private static final ClusterSnapshot CUT = new ClusterSnapshot(BOTH, BOTH, List.of(OTHER), List.of());

    private final MembershipView view = new MembershipView(2);
    private final MembershipWatcher watcher = new MembershipWatcher(SELF, true, view, this);
    private final List<ToDriver> toDriver = new ArrayList<>();
    private final List<Boolean> heartbeats = new ArrayList<>();
    private int viewChanges;

    @BeforeEach
    void placeAServerOnEachNode() {
        watcher.onPlacements(
                new ToNode.Placements(
                        0,
                        BOTH,
                        List.of(new ToNode.Placement(new ServerId(0), 0, 1), new ToNode.Placement(REMOTE, 1, 4))),
                0);
        watcher.onTick(WELL, 0);
    }

    @Test
    void aSilentNodeThatPekkoCannotReachIsSuspectedUntilItIsBack() {
        watcher.onTick(CUT, seconds(3));
        assertThat(view.visibleEpochOf(REMOTE)).isZero();
        assertThat(toDriver).contains(new ToDriver.Suspected(List.of(REMOTE)));

        watcher.onTick(WELL, seconds(4));
        assertThat(view.visibleEpochOf(REMOTE)).isEqualTo(4);
    }

    @Test
    void aNodeThatCanStillBeHeardIsNotSuspectedWhateverPekkoSays() {
        watcher.onHeartbeat(new EntityMessage.NodeHeartbeat(OTHER.uid(), true), seconds(3));
        watcher.onTick(CUT, seconds(4));

        assertThat(view.visibleEpochOf(REMOTE)).isEqualTo(4);
    }

    @Test
    void norIsOneThatIsOnlySlowWithItsHeartbeats() {
        watcher.onTick(WELL, seconds(60));

        assertThat(view.visibleEpochOf(REMOTE)).isEqualTo(4);
    }

    @Test
    void aMoveChangesWhereAServerIsAndWakesNoOtherServer() {
        int changesBefore = viewChanges;

        watcher.onPlacements(new ToNode.Placements(0, List.of(SELF), List.of(new ToNode.Placement(REMOTE, 0, 4))), 0);

        assertThat(view.nodeOf(REMOTE)).contains(SELF);
        assertThat(viewChanges).isEqualTo(changesBefore);
    }

    @Test
    void aRemovalIsReportedButNotByANodeThatIsBeingRemovedItself() {
        toDriver.clear();
        watcher.onTick(new ClusterSnapshot(List.of(SELF), List.of(), List.of(), List.of(SELF)), seconds(9));
        assertThat(toDriver).isEmpty();

        watcher.onTick(new ClusterSnapshot(List.of(SELF), List.of(SELF), List.of(), List.of()), seconds(9));
        assertThat(toDriver).contains(new ToDriver.MembersChanged(List.of(SELF), List.of(), List.of(OTHER)));
    }

    @Test
    void twoNodesAreLinkedOnceHeartbeatsHaveGoneBothWays() {
        watcher.onHeartbeat(new EntityMessage.NodeHeartbeat(OTHER.uid(), false), 1);
        assertThat(watcher.isLinkedToAll()).isFalse();
        assertThat(heartbeats).containsExactly(false, true);

        watcher.onHeartbeat(new EntityMessage.NodeHeartbeat(OTHER.uid(), true), 2);
        assertThat(watcher.isLinkedToAll()).isTrue();
    }

    private static long seconds(long seconds) {
        return TimeUnit.SECONDS.toNanos(seconds);
    }

    @Override
    public void sendHeartbeat(NodeId to, boolean hasHeardReceiver) {
        heartbeats.add(hasHeardReceiver);
    }

    @Override
    public void onFirstHeartbeat(NodeId from) {}

    @Override
    public void onViewChanged() {
        viewChanges++;
    }

    @Override
    public void tellDriver(ToDriver message) {
        toDriver.add(message);
    }
}
