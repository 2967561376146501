package dev.matinee.harness.placement;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.metrics.FaultWindow;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Carries out drains and balancing, one after another, by moving servers between JVMs.
 *
 * <p>A move has three steps. The server stops and sends its state here, in pages. When the last page has come, the
 * successor starts with them on another JVM. When the successor has started, the next server can move. Because the
 * pages wait here, the failure of the successor's JVM during a handover only sends them elsewhere. If the server's own
 * JVM fails, the move is abandoned, and the server is revived like any other of that JVM.
 *
 * <p>No move begins until the cluster {@linkplain ManagedCluster#isSettled is settled}, so a change may come later than
 * it was asked for. The runtime must call {@link #advance} whenever the cluster may have settled.
 */
public final class MoveCoordinator {
    /** A server waits for the whole of its own move, and more moves at a time would make each of them slower. */
    private static final int MAX_CONCURRENT_MOVES = 8;

    /** A drain of a JVM, or a balance if there is no JVM. */
    private static final class Change {
        private final OptionalInt drainedJvm;
        private final FaultWindow costs;
        private final Runnable onDone;
        private boolean restartsJvm;

        Change(OptionalInt drainedJvm, FaultWindow costs, Runnable onDone) {
            this.drainedJvm = drainedJvm;
            this.costs = costs;
            this.onDone = onDone;
        }

        boolean drains(int jvm) {
            return drainedJvm.equals(OptionalInt.of(jvm));
        }
    }

    /** A move that is under way, with the pages that have come so far. */
    private record Handover(int fromJvm, FaultWindow costs, List<StatePage> pages) {}

    private final ManagedCluster cluster;
    private final EventQueue networkClock;
    private final RunRecorder recorder;
    private final MovePlanner planner;
    private final Deque<Change> changes = new ArrayDeque<>();
    private final Map<ServerId, Handover> handovers = new HashMap<>();
    private final Map<ServerId, Integer> destinations = new HashMap<>();
    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());

    public MoveCoordinator(ManagedCluster cluster, JvmAssignment homes, EventQueue networkClock, RunRecorder recorder) {
        this.cluster = cluster;
        this.networkClock = networkClock;
        this.recorder = recorder;
        this.planner = new MovePlanner(cluster, homes, destinations);
    }

    /** Queues a drain: the JVM's servers move to the others, and the JVM then ends. */
    public void drain(int jvm, FaultWindow costs) {
        changes.add(new Change(OptionalInt.of(jvm), costs, () -> {}));
    }

    /** Queues a balance: servers move until no JVM has two more than another. */
    public void balance(FaultWindow costs, Runnable onDone) {
        changes.add(new Change(OptionalInt.empty(), costs, onDone));
    }

    /** If a drain of the JVM has not ended yet, has a new JVM started after it, and returns true. */
    public boolean restartAfterDrain(int jvm) {
        Optional<Change> lastDrain =
                changes.stream().filter(change -> change.drains(jvm)).reduce((earlier, later) -> later);
        lastDrain.ifPresent(drain -> drain.restartsJvm = true);
        return lastDrain.isPresent();
    }

    /** Forgets every drain of a JVM that has crashed or has been expelled. */
    public void cancelDrains(int jvm) {
        changes.removeIf(change -> change.drains(jvm));
    }

    public boolean isDraining(int jvm) {
        return changes.stream().anyMatch(change -> change.drains(jvm));
    }

    public boolean isMoving(ServerId server) {
        return handovers.containsKey(server);
    }

    /** Returns whether no change is queued and no server is moving. */
    public boolean isIdle() {
        return changes.isEmpty() && handovers.isEmpty();
    }

    /** Begins whichever moves can begin, and finishes each change that has no more. */
    public void advance() {
        while (!changes.isEmpty() && cluster.isSettled()) {
            Change change = changes.element();
            while (handovers.size() < MAX_CONCURRENT_MOVES) {
                Optional<MovePlanner.Move> move = nextMoveOf(change);
                if (move.isEmpty()) {
                    break;
                }
                begin(move.get(), change.costs);
            }
            if (!handovers.isEmpty()) {
                return;
            }
            finish(changes.remove());
        }
    }

    private Optional<MovePlanner.Move> nextMoveOf(Change change) {
        if (change.drainedJvm.isEmpty()) {
            return planner.nextOfBalance(cluster.usableJvms());
        }
        int jvm = change.drainedJvm.getAsInt();
        List<Integer> candidates = candidatesOtherThan(jvm);
        if (candidates.isEmpty() && !cluster.serversOn(jvm).isEmpty()) {
            throw new RunFailedException(
                    JvmAssignment.name(jvm) + " was told to end, and no other JVM is left to take its servers");
        }
        return planner.nextOfDrain(jvm, candidates);
    }

    /** Returns the JVMs that may take a server. Those that will be drained themselves are a last resort. */
    private List<Integer> candidatesOtherThan(int fromJvm) {
        List<Integer> others =
                cluster.usableJvms().stream().filter(jvm -> jvm != fromJvm).toList();
        List<Integer> staying = others.stream().filter(jvm -> !isDraining(jvm)).toList();
        return staying.isEmpty() ? others : staying;
    }

    private void begin(MovePlanner.Move move, FaultWindow costs) {
        handovers.put(move.server(), new Handover(move.fromJvm(), costs, new ArrayList<>()));
        destinations.put(move.server(), move.toJvm());
        costs.markMoving(move.server(), networkClock.nowMicros());
        cluster.requestHandover(move.server());
    }

    private void finish(Change change) {
        change.drainedJvm.ifPresent(jvm -> {
            cluster.endJvm(jvm);
            if (change.restartsJvm) {
                cluster.startJvm(jvm);
            }
        });
        change.onDone.run();
    }

    public void onPage(ServerId server, StatePage page) {
        Handover handover = requireNonNull(handovers.get(server));
        handover.pages().add(page);
        handover.costs().recordPage(codec.size(page));
    }

    /** Starts the successor of a server whose last page has come. */
    public void onHandedOver(ServerId server) {
        Handover handover = requireNonNull(handovers.get(server));
        int toJvm = requireNonNull(destinations.get(server));
        if (!cluster.usableJvms().contains(toJvm)) {
            recorder.countEvenInWarmUp(CommonRecovery.HANDOVER_DISRUPTED);
            List<Integer> candidates = candidatesOtherThan(handover.fromJvm());
            toJvm = candidates.isEmpty() ? handover.fromJvm() : planner.emptiestOf(candidates);
            destinations.put(server, toJvm);
        }
        cluster.startSuccessor(server, toJvm, handover.pages());
    }

    /** Ends the move of a server whose successor has started. */
    public void onStarted(ServerId server) {
        if (forget(server)) {
            recorder.countEvenInWarmUp(CommonRecovery.SERVER_MOVED);
            advance();
        }
    }

    /** Abandons any move of a server that has crashed, has been expelled or has left. */
    public void onStopped(ServerId server) {
        if (forget(server)) {
            recorder.countEvenInWarmUp(CommonRecovery.HANDOVER_DISRUPTED);
        }
    }

    private boolean forget(ServerId server) {
        destinations.remove(server);
        return handovers.remove(server) != null;
    }
}
