package dev.matinee.harness.placement;

import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** What a {@link MoveCoordinator} needs of a runtime. JVMs are numbered from 0. */
public interface ManagedCluster {
    /** Returns false while a JVM is starting or leaving, or has a fault and has not been expelled yet. */
    boolean isSettled();

    /** Returns the JVMs that are running, are members of the cluster and have no fault, in ascending order. */
    List<Integer> usableJvms();

    /** Returns the servers on a JVM, in order of id. A server that is moving is on its old JVM until its last page. */
    List<ServerId> serversOn(int jvm);

    /**
     * Stops a server and has it save its state. Until its successor starts, its inputs must wait. The runtime reports
     * later, and not during this call, to {@link MoveCoordinator#onPage} and {@link MoveCoordinator#onHandedOver}.
     */
    void requestHandover(ServerId server);

    /**
     * Starts a server's successor, and reports that to {@link MoveCoordinator#onStarted}.
     *
     * @param pages the predecessor's state. If there are none, peers and clients must be told of a restart.
     */
    void startSuccessor(ServerId server, int jvm, List<StatePage> pages);

    /** Has a JVM that has no servers leave the cluster, and end. */
    void endJvm(int jvm);

    /** Starts a new JVM in place of one that has ended or is about to. */
    void startJvm(int jvm);
}
