package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.script.Script;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Books what happens to the latest fault before it. A run without the faults keeps the same books, for comparison. */
public final class Incidents {
    private final List<Incident> incidents;
    /** Faults of one moment cannot be told apart, and each is booked all that follows. */
    private final NavigableMap<Long, List<Incident>> byTime;

    private final long delayedMicros;
    private final HitTimeline hits = new HitTimeline();
    private @Nullable Incident latest;

    Incidents(List<Script.Line> faults, long delayedMicros) {
        this.incidents = faults.stream().map(Incident::new).toList();
        this.delayedMicros = delayedMicros;
        this.byTime = incidents.stream()
                .collect(Collectors.groupingBy(Incident::atMicros, TreeMap::new, Collectors.toList()));
    }

    /** A line of the script is about to be taken. */
    public void begin(Script.Line line, long networkMicros) {
        latest = incidents.stream()
                .filter(incident -> incident.line.equals(line))
                .findFirst()
                .orElse(null);
        if (latest != null) {
            latest.beganMicros = networkMicros;
        }
    }

    /** The line that is being taken puts these servers out of action. */
    public void afflict(List<ServerId> servers) {
        if (latest != null) {
            latest.servers.addAll(servers);
            latest.stillAway.addAll(servers);
        }
    }

    /** Some server has taken this one for dead. */
    public void detected(ServerId server, long networkMicros) {
        for (Incident incident : incidents) {
            if (incident.stillAway.contains(server) && incident.detectMicros.isEmpty()) {
                incident.detectMicros = OptionalLong.of(networkMicros - incident.beganMicros);
            }
        }
    }

    public void back(ServerId server, long networkMicros) {
        for (Incident incident : incidents) {
            if (incident.stillAway.remove(server) && incident.stillAway.isEmpty()) {
                incident.reviveMicros = OptionalLong.of(networkMicros - incident.beganMicros);
            }
        }
    }

    /** A client has had its answer, or its place in a batch. */
    public void waited(long nowMicros, long waitedMicros) {
        book(nowMicros, incident -> {
            incident.longestWaitMicros = Math.max(incident.longestWaitMicros, waitedMicros);
            incident.delayed += waitedMicros > delayedMicros ? 1 : 0;
        });
    }

    void asked(long askedMicros) {
        book(askedMicros, incident -> incident.unanswered++);
    }

    void answered(long askedMicros, long requestId, boolean hit, boolean refused) {
        if (!incidents.isEmpty()) {
            hits.add(requestId, askedMicros, hit);
            book(askedMicros, incident -> {
                incident.unanswered--;
                incident.refused += refused ? 1 : 0;
            });
        }
    }

    void interrupted(long nowMicros) {
        book(nowMicros, incident -> incident.interrupted++);
    }

    void message(long nowMicros) {
        book(nowMicros, incident -> incident.messages++);
    }

    private void book(long atMicros, Consumer<Incident> entry) {
        // Every message comes through here, and most runs have no fault.
        Map.Entry<Long, List<Incident>> current = byTime.isEmpty() ? null : byTime.floorEntry(atMicros);
        if (current != null) {
            current.getValue().forEach(entry);
        }
    }

    /** What each fault cost, over and above a run of the same requests with no faults. */
    public List<Failover> against(Incidents calm, Deployment deployment) {
        List<Failover> summaries = new ArrayList<>();
        for (int i = 0; i < incidents.size(); i++) {
            Incident incident = incidents.get(i);
            long untilMicros = Objects.requireNonNullElse(byTime.higherKey(incident.atMicros()), Long.MAX_VALUE);
            HitTimeline.Dip dip = hits.dipBelow(calm.hits, incident.atMicros(), untilMicros);
            List<String> names =
                    incident.servers.stream().map(deployment::nameOf).toList();
            summaries.add(new Failover(incident.line.text(), names, costs(incident, calm.incidents.get(i), dip)));
        }
        return summaries;
    }

    private static Metrics costs(Incident incident, Incident calm, HitTimeline.Dip dip) {
        Metrics costs = new Metrics();
        costs.putReal("at_s", seconds(incident.atMicros()));
        incident.detectMicros.ifPresent(micros -> costs.putReal("time_to_detect_s", seconds(micros)));
        incident.reviveMicros.ifPresent(micros -> costs.putReal("time_to_revive_s", seconds(micros)));
        costs.putReal("longest_wait_s", seconds(incident.longestWaitMicros));
        costs.putCount("requests_delayed", incident.delayed);
        costs.putCount("extra_refused", incident.refused - calm.refused);
        costs.putCount("unanswered", incident.unanswered);
        costs.putCount("extra_interrupted", incident.interrupted - calm.interrupted);
        costs.putReal("hit_ratio_dip", dip.depth());
        costs.putReal("dip_length_s", seconds(dip.lengthMicros()));
        costs.putCount("extra_messages", incident.messages - calm.messages);
        return costs;
    }

    private static double seconds(long micros) {
        return (double) micros / Micros.SECOND;
    }
}
