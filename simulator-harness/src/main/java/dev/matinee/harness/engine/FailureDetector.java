package dev.matinee.harness.engine;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.DetectionDelays;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Models failure detection in virtual time, without simulating heartbeats. It keeps a view of which servers are up for
 * each observer: every running server, and the clients' load balancer.
 *
 * <p>After a fault or a recovery, each observer probes the affected server once a detection delay has passed. The
 * delays of the servers vary at random by up to a tenth, so their views disagree for a moment. An outage that is over
 * before the probe goes unnoticed, unless the server has restarted and so has a new incarnation.
 */
final class FailureDetector {
    /** The cluster whose true state is probed. In both methods, an empty observer stands for the load balancer. */
    interface MonitoredCluster {
        /** Returns the subject's epoch, or {@link MembershipDiff#DOWN} if the observer cannot hear from it. */
        long visibleIncarnation(Optional<ServerId> observer, ServerId subject);

        /** Tells the observer that the subject is up or down. */
        void notifyObserver(Optional<ServerId> observer, ServerId subject, boolean up);
    }

    /**
     * A recovery is detected this many times sooner than a failure: it takes one heartbeat, not several missed ones.
     */
    private static final int UP_DETECTION_SPEEDUP = 6;

    /** The observer index of the clients' load balancer. */
    private static final int LOAD_BALANCER = -1;

    private final EventQueue clock;
    private final DetectionDelays delays;
    private final UniformRandomProvider random;
    private final MonitoredCluster cluster;

    /** Each observer's view, by the server's index or {@link #LOAD_BALANCER}. */
    private final Map<Integer, MembershipDiff> viewsByObserver = new TreeMap<>();

    private final int serverCount;

    FailureDetector(Scenario scenario, EventQueue clock, MonitoredCluster cluster) {
        this.clock = clock;
        this.delays = scenario.detection();
        this.random = scenario.streams().stream("cluster/detection");
        this.cluster = cluster;
        this.serverCount = scenario.deployment().serverNames().size();
        viewsByObserver.put(LOAD_BALANCER, newView(LOAD_BALANCER));
    }

    /** Adds a server that is starting, and returns the other servers that it can see, which it knows without delay. */
    List<ServerId> addObserver(ServerId observer) {
        MembershipDiff view = newView(observer.index());
        viewsByObserver.put(observer.index(), view);
        Optional<ServerId> asking = Optional.of(observer);
        List<ServerId> othersUp = new ArrayList<>();
        for (int index = 0; index < serverCount; index++) {
            ServerId other = new ServerId(index);
            if (index != observer.index()) {
                view.assume(other, cluster.visibleIncarnation(asking, other));
            }
            if (view.isUp(other)) {
                othersUp.add(other);
            }
        }
        return List.copyOf(othersUp);
    }

    /** Returns the other servers that a running server takes to be up. */
    List<ServerId> viewOf(ServerId observer) {
        return requireNonNull(viewsByObserver.get(observer.index())).serversUp();
    }

    private MembershipDiff newView(int observer) {
        return new MembershipDiff(
                serverCount, (subject, up) -> cluster.notifyObserver(asServer(observer), subject, up));
    }

    void removeObserver(ServerId observer) {
        viewsByObserver.remove(observer.index());
    }

    /** Has every observer probe the subject at once. This is for a join or a leave, which is announced. */
    void probeNow(ServerId subject) {
        List.copyOf(viewsByObserver.keySet()).forEach(observer -> probe(observer, subject));
    }

    void probeNowFromLoadBalancer(ServerId subject) {
        probe(LOAD_BALANCER, subject);
    }

    /** Schedules a probe, after its detection delay, for each observer whose view of the subject is out of date. */
    void probeLater(ServerId subject) {
        for (int observer : viewsByObserver.keySet()) {
            long delay = observer == LOAD_BALANCER
                    ? delays.byClientsMicros()
                    : (long) (delays.byServersMicros() * random.nextDouble(0.9, 1.1));
            long incarnation = cluster.visibleIncarnation(asServer(observer), subject);
            if (observer != subject.index()
                    && requireNonNull(viewsByObserver.get(observer)).isChange(subject, incarnation)) {
                clock.after(incarnation > 0 ? delay / UP_DETECTION_SPEEDUP : delay, () -> probe(observer, subject));
            }
        }
    }

    private void probe(int observer, ServerId subject) {
        MembershipDiff view = viewsByObserver.get(observer);
        if (view != null && observer != subject.index()) {
            view.observe(subject, cluster.visibleIncarnation(asServer(observer), subject));
        }
    }

    private static Optional<ServerId> asServer(int observer) {
        return observer == LOAD_BALANCER ? Optional.empty() : Optional.of(new ServerId(observer));
    }
}
