package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.node.message.NodeId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The driver's view of the JVMs in a paced run: which node each is at present, which answer the health checks of the
 * clients' load balancer, and which the other nodes cannot reach. A JVM keeps its number when a new process takes its
 * address. Times are on the network clock.
 */
final class JvmTracker {
    private static final long CHECK_INTERVAL_MICROS = 50 * Micros.MILLISECOND;

    private static final long LATE_MICROS = 250 * Micros.MILLISECOND;

    private static final class Jvm {
        private final String address;

        /** Null from the node's removal until a new one at this address is ready. */
        private @Nullable NodeId node;

        private long lastHeardMicros;
        private boolean silent;
        private boolean leaving;

        /** The nodes that this one cannot reach, as it last reported. */
        private List<NodeId> unreachable = List.of();

        Jvm(String address) {
            this.address = address;
        }
    }

    private final EventQueue clock;
    private final long silenceMicros;
    private final List<Jvm> jvms = new ArrayList<>();
    private final Map<String, Integer> numbersByAddress = new HashMap<>();
    private long lastCheckMicros;

    /** Creates a tracker that takes a JVM for silent once it has said nothing for this long. */
    JvmTracker(EventQueue clock, long silenceMicros) {
        this.clock = clock;
        this.silenceMicros = silenceMicros;
    }

    /** Adds a node that is ready, and returns its JVM's number. */
    int add(NodeId node) {
        int number = numbersByAddress.computeIfAbsent(node.address(), unused -> jvms.size());
        Jvm jvm = new Jvm(node.address());
        jvm.node = node;
        jvm.lastHeardMicros = clock.nowMicros();
        if (number == jvms.size()) {
            jvms.add(jvm);
        } else {
            jvms.set(number, jvm);
        }
        return number;
    }

    void remove(int jvm) {
        jvms.set(jvm, new Jvm(addressOf(jvm)));
    }

    /** Returns the numbers of the JVMs, present or not, that pass the test. */
    List<Integer> numbersWhere(IntPredicate test) {
        return IntStream.range(0, jvms.size()).filter(test).boxed().toList();
    }

    /** Returns the number of the JVM whose present node has this address. */
    Optional<Integer> numberAt(String address) {
        return Optional.ofNullable(numbersByAddress.get(address)).filter(this::isPresent);
    }

    Optional<Integer> numberOf(NodeId node) {
        return numberAt(node.address()).filter(jvm -> nodeOf(jvm).equals(node));
    }

    String addressOf(int jvm) {
        return jvms.get(jvm).address;
    }

    /** Returns the node of a JVM that is present. */
    NodeId nodeOf(int jvm) {
        return requireNonNull(jvms.get(jvm).node);
    }

    boolean isPresent(int jvm) {
        return jvms.get(jvm).node != null;
    }

    /** Returns whether the clients' load balancer takes the JVM to be up. */
    boolean isAnswering(int jvm) {
        return isPresent(jvm) && !jvms.get(jvm).silent;
    }

    /** Returns whether some JVM has missed a few pings, which is the first sign that it may have failed. */
    boolean isAnyLate() {
        return jvms.stream().anyMatch(jvm -> jvm.node != null && clock.nowMicros() - jvm.lastHeardMicros > LATE_MICROS);
    }

    long lastHeardMicros(int jvm) {
        return jvms.get(jvm).lastHeardMicros;
    }

    /** Records that the JVM's node is ending, or has been killed, and must get no more servers. */
    void markLeaving(int jvm) {
        jvms.get(jvm).leaving = true;
    }

    boolean isLeaving(int jvm) {
        return jvms.get(jvm).leaving;
    }

    void setUnreachable(int reporter, List<NodeId> nodes) {
        jvms.get(reporter).unreachable = nodes;
    }

    /** Returns whether more than half of the other JVMs that answer say that they cannot reach this one. */
    boolean isCutOff(int jvm) {
        List<Integer> others = numbersWhere(other -> other != jvm && isAnswering(other));
        long reporters = others.stream().filter(other -> reports(other, jvm)).count();
        return 2 * reporters > others.size();
    }

    /** Returns whether any JVM says that it cannot reach this one. */
    boolean isDoubted(int jvm) {
        return !numbersWhere(other -> reports(other, jvm)).isEmpty();
    }

    private boolean reports(int reporter, int subject) {
        return isPresent(subject) && jvms.get(reporter).unreachable.contains(nodeOf(subject));
    }

    /** Records that a message has come from the JVM. Any message will do, since a pong can be queued behind others. */
    void recordMessage(int jvm) {
        jvms.get(jvm).lastHeardMicros = clock.nowMicros();
    }

    /**
     * If a health check is due, returns the JVMs for which {@link #isAnswering} has changed. The driver must have read
     * every message that has arrived, or a JVM that seems silent may have answered.
     */
    List<Integer> checkHealth() {
        long sinceCheckMicros = clock.nowMicros() - lastCheckMicros;
        if (sinceCheckMicros < CHECK_INTERVAL_MICROS) {
            return List.of();
        }
        lastCheckMicros = clock.nowMicros();
        // While the driver itself was stalled it sent no pings, so that time does not count as a node's silence.
        long stallMicros = Math.max(0, sinceCheckMicros - 2 * CHECK_INTERVAL_MICROS);
        List<Integer> changed = new ArrayList<>();
        for (int number : numbersWhere(this::isPresent)) {
            Jvm jvm = jvms.get(number);
            if (!jvm.silent) {
                jvm.lastHeardMicros = Math.min(clock.nowMicros(), jvm.lastHeardMicros + stallMicros);
            }
            if (jvm.silent != clock.nowMicros() - jvm.lastHeardMicros > silenceMicros) {
                jvm.silent = !jvm.silent;
                changed.add(number);
            }
        }
        return changed;
    }
}
