package dev.matinee.harness.chaos;

import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Draws a random script that is valid by construction. Each fault is paired with the step that ends it, a JVM has one
 * fault at a time, and a majority of shared JVMs is always healthy.
 *
 * <p>With planned changes, some crashes end in a warm restart, some become drains, and servers are balanced. Half the
 * drains are hit by a crash within the time of one handover. All that is drawn from a second random stream.
 */
final class FaultGenerator {
    private static final int MAX_FAULTS = 8;
    private static final int MAX_BALANCES = 3;

    /** A little more than a handover takes on the slowest network of a chaos case. */
    private static final int MAX_MILLIS_INTO_DRAIN = 90;

    private final UniformRandomProvider random;

    /** The source of the choices about planned changes, or empty if the script is to have none. */
    private final Optional<UniformRandomProvider> plannedRandom;

    private final Deployment deployment;
    private final JvmAssignment jvmAssignment;
    private final List<String> steps = new ArrayList<>();

    /** For each JVM, when its latest fault ends. */
    private final long[] faultyUntilMillis;

    private long partitionedUntilMillis;
    /**
     * When the latest server to leave joins again. One server at most is absent at a time, so an ingress server
     * remains.
     */
    private long absentUntilMillis;

    FaultGenerator(
            UniformRandomProvider random,
            Optional<UniformRandomProvider> plannedRandom,
            Deployment deployment,
            JvmAssignment jvmAssignment) {
        this.random = random;
        this.plannedRandom = plannedRandom;
        this.deployment = deployment;
        this.jvmAssignment = jvmAssignment;
        this.faultyUntilMillis = new long[jvmAssignment.jvms()];
    }

    /** Returns the lines of the script, not sorted by time: any balances, and then each fault and its recovery. */
    List<String> generate() {
        plannedRandom.filter(unused -> jvmAssignment.shared()).ifPresent(this::addBalances);
        long[] times = random.longs(1 + random.nextInt(MAX_FAULTS), 1, ChaosCase.DURATION_SECONDS * 1000L)
                .sorted()
                .toArray();
        for (long atMillis : times) {
            // Short faults can end before they are detected, and long ones outlast every time-out.
            long untilMillis = atMillis + 1 + random.nextLong(random.nextBoolean() ? 2_000 : 30_000);
            ServerId server =
                    new ServerId(random.nextInt(deployment.serverNames().size()));
            if (random.nextInt(4) == 0) {
                addLinkFault(atMillis, untilMillis);
            } else if (canFail(jvmAssignment.homeOf(server), atMillis)) {
                faultyUntilMillis[jvmAssignment.homeOf(server)] = untilMillis;
                addServerFault(server, atMillis, untilMillis);
            }
        }
        return List.copyOf(steps);
    }

    private boolean canFail(int jvm, long atMillis) {
        long faultyJvms = Arrays.stream(faultyUntilMillis)
                .filter(untilMillis -> untilMillis >= atMillis)
                .count();
        return faultyUntilMillis[jvm] < atMillis
                && (!jvmAssignment.shared() || 2 * (faultyJvms + 1) < jvmAssignment.jvms());
    }

    /** Adds a leave, a partition, a pause or a crash. If the kind that is drawn is not possible now, adds a crash. */
    private void addServerFault(ServerId server, long atMillis, long untilMillis) {
        String name = deployment.nameOf(server);
        int kind = random.nextInt(5);
        if (kind == 0
                && atMillis > absentUntilMillis
                && deployment.mayLeave(server)
                && deployment.entrances().size() > 1) {
            absentUntilMillis = untilMillis;
            addSteps(atMillis, "leave = " + name, untilMillis, "join = " + name);
        } else if (kind == 1 && atMillis > partitionedUntilMillis && jvmAssignment.jvms() > 1) {
            partitionedUntilMillis = untilMillis;
            addSteps(
                    atMillis,
                    "partition = [" + partitionSide(server) + "], one-way = " + random.nextBoolean(),
                    untilMillis,
                    "heal = all");
        } else if (kind == 2) {
            addSteps(atMillis, "pause = " + name, untilMillis, "resume = " + name);
        } else if (jvmAssignment.shared() && isPlanned(2)) {
            addSteps(atMillis, "drain = " + name, untilMillis, "restart = " + name);
            plannedRandom.ifPresent(choices -> maybeCrashDuringDrain(choices, server, atMillis, untilMillis));
        } else {
            addCrash(name, atMillis, untilMillis);
        }
    }

    /** Returns true once in this many calls, and never if the script is to have no planned changes. */
    private boolean isPlanned(int oneIn) {
        return plannedRandom.map(choices -> choices.nextInt(oneIn) == 0).orElse(false);
    }

    private void addCrash(String name, long atMillis, long untilMillis) {
        addSteps(atMillis, "crash = " + name, untilMillis, "restart = " + name + (isPlanned(2) ? ", warm = true" : ""));
    }

    /** Crashes the JVM that is being drained or, if the majority allows, one that may be taking its servers. */
    private void maybeCrashDuringDrain(
            UniformRandomProvider choices, ServerId server, long atMillis, long untilMillis) {
        long crashMillis = atMillis + choices.nextInt(MAX_MILLIS_INTO_DRAIN);
        int other = choices.nextInt(jvmAssignment.jvms());
        if (crashMillis >= untilMillis || choices.nextBoolean()) {
            return;
        }
        if (canFail(other, atMillis)) {
            faultyUntilMillis[other] = untilMillis;
            addCrash(JvmAssignment.name(other), crashMillis, untilMillis);
        } else {
            addSteps(crashMillis, "crash = " + deployment.nameOf(server), untilMillis, "balance = all");
        }
    }

    private void addBalances(UniformRandomProvider choices) {
        choices.longs(choices.nextInt(MAX_BALANCES + 1), 1, ChaosCase.DURATION_SECONDS * 1000L)
                .forEach(atMillis -> steps.add(line(atMillis, "balance = all")));
    }

    /**
     * Returns the names on one side of a partition. With shared JVMs that is only the given server, which stands for
     * its JVM, so that the rest keep a majority. Otherwise it is the server and a random subset of the others, but
     * never all.
     */
    private List<String> partitionSide(ServerId server) {
        ServerId outside =
                new ServerId((server.index() + 1) % deployment.serverNames().size());
        return deployment.servers().stream()
                .filter(other -> other.equals(server)
                        || (!jvmAssignment.shared() && !other.equals(outside) && random.nextBoolean()))
                .map(deployment::nameOf)
                .toList();
    }

    private void addLinkFault(long atMillis, long untilMillis) {
        String change =
                ChaosCase.pick(random, "loss = 0.5", "loss = 1", "duplication = 0.5", "delay = 400ms", "delay = 2s");
        addSteps(atMillis, change, untilMillis, change.replaceFirst("= .*", "= 0"));
    }

    private void addSteps(long atMillis, String fault, long untilMillis, String recovery) {
        steps.add(line(atMillis, fault));
        steps.add(line(untilMillis, recovery));
    }

    static String line(long atMillis, String step) {
        return "{ at = " + atMillis + "ms, " + step + " }";
    }
}
