package dev.matinee.harness.script;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.animation.ServerPicture;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** What the driver of a script knows of one server, from the inputs that it gave and the effects that came back. */
final class ServerRecord {
    private record Level(long value, long limit) {}

    /** How many inputs the server has had that could change it. */
    long inputCount;

    /** False until the server's first input, and again when the JVM that hosted it has been lost. */
    boolean hasHost;

    private final SortedSet<ServerId> believedUp = new TreeSet<>();
    private final Long2LongMap holdings = new Long2LongOpenHashMap();
    private final SortedMap<String, Level> gauges = new TreeMap<>();
    private long incarnation;

    void onStart(ServerEvent.Start start) {
        onStop();
        incarnation = start.incarnation();
        believedUp.addAll(start.others());
    }

    void onStop() {

        believedUp.clear();
        holdings.clear();
        gauges.clear();
    }

    void onMembership(ServerEvent.Membership change) {
        if (change.up()) {
            believedUp.add(change.server());
        } else {
            believedUp.remove(change.server());
        }
    }

    void onHolding(ServerEffect.HoldingChanged change) {
        if (change.bytes() == 0) {
            holdings.remove(change.video());
        } else {
            holdings.put(change.video(), change.bytes());
        }
    }

    void onGauge(ServerEffect.GaugeSet change) {
        gauges.put(change.gauge().name(), new Level(change.value(), change.limit()));
    }

    long incarnation() {
        return incarnation;
    }

    boolean believesUp(ServerId other) {
        return believedUp.contains(other);
    }

    List<Holding> holdings() {
        return Holding.listOf(holdings).stream()
                .sorted(Comparator.comparingLong(Holding::video))
                .toList();
    }

    /** Returns the gauges that are not zero, by name. */
    SortedMap<String, Long> levels() {
        SortedMap<String, Long> levels = new TreeMap<>();
        gauges.forEach((name, level) -> levels.put(name, level.value()));
        levels.values().removeIf(value -> value == 0);
        return levels;
    }

    ServerPicture picture(String status, Optional<Gauge> fill, List<String> lines) {
        Level level = fill.map(gauge -> gauges.get(gauge.name())).orElse(new Level(0, 0));
        return new ServerPicture(status, level.value(), level.limit(), lines);
    }
}
