package dev.matinee.harness.chaos;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.topology.MapInliner;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Aims one more fault at a moment when a message is in flight, which a fault at a random time almost never hits.
 *
 * <p>It listens to a run of a case, and remembers one random message of each type, so that rare types are hit as often
 * as common ones. A run is deterministic, and so is the same up to the new fault. That fault is an ordinary step of the
 * script, which can be shrunk and repeated like any other.
 */
final class FaultAimer implements RunListener {
    /** A fault may clash with those that the script has already, and another is then drawn. */
    private static final int MAX_DRAWS = 6;

    private final UniformRandomProvider random;
    private final SortedMap<String, MessageEvent> samples = new TreeMap<>();
    private final Map<String, Integer> counts = new HashMap<>();

    FaultAimer(UniformRandomProvider random) {
        this.random = random;
    }

    /** Keeps the Nth message of a type with a probability of one in N, which gives each the same chance in the end. */
    @Override
    public void onMessage(MessageEvent event) {
        if (event.isBetweenServers()
                && !event.lost()
                && event.atMicros() < ChaosCase.DURATION_SECONDS * Micros.SECOND
                && random.nextInt(counts.merge(event.type(), 1, Integer::sum)) == 0) {
            samples.put(event.type(), event);
        }
    }

    /** Returns the case with the aimed fault, or empty if its run had no message at which a fault is possible. */
    Optional<ChaosCase> aim(ChaosCase heard, Deployment deployment) {
        List<MessageEvent> targets = List.copyOf(samples.values());
        for (int draw = 0; draw < MAX_DRAWS && !targets.isEmpty(); draw++) {
            ChaosCase aimed = heard.withSteps(faultAt(targets.get(random.nextInt(targets.size())), deployment));
            if (isValid(aimed, deployment)) {
                return Optional.of(aimed);
            }
        }
        return Optional.empty();
    }

    /** Returns a fault of the message's sender or receiver just after the sending, and the step that ends the fault. */
    private List<String> faultAt(MessageEvent message, Deployment deployment) {
        String server = deployment.nameOf(new ServerId(random.nextBoolean() ? message.from() : message.to()));
        long atMicros = message.atMicros() + 1;
        // A restart at once lets the message reach the next incarnation. The other faults outlast a time-out.
        long soonMicros = atMicros + 1 + random.nextLong(random.nextBoolean() ? 500 : 300 * Micros.MILLISECOND);
        long laterMicros = atMicros + random.nextLong(300 * Micros.MILLISECOND, 6 * Micros.SECOND);
        return switch (random.nextInt(6)) {
            case 0 -> List.of(line(atMicros, "crash = " + server), line(soonMicros, "restart = " + server));
            case 1 ->
                List.of(line(atMicros, "crash = " + server), line(soonMicros, "restart = " + server + ", warm = true"));
            case 2 -> List.of(line(atMicros, "pause = " + server), line(laterMicros, "resume = " + server));
            case 3 ->
                List.of(
                        line(atMicros, "partition = [[" + server + "]], one-way = " + random.nextBoolean()),
                        line(laterMicros, "heal = all"));
            case 4 -> List.of(line(atMicros, "drain = " + server), line(laterMicros, "restart = " + server));
            default -> List.of(line(atMicros, "leave = " + server), line(soonMicros, "join = " + server));
        };
    }

    private static String line(long atMicros, String step) {
        return "{ at = " + atMicros + "us, " + step + " }";
    }

    private static boolean isValid(ChaosCase aimed, Deployment deployment) {
        try {
            FaultScript.read(MapInliner.inline(aimed.settings()), deployment);
            return true;
        } catch (BadInputException clash) {
            return false;
        }
    }
}
