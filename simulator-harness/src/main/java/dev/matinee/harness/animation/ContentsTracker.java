package dev.matinee.harness.animation;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongListIterator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Follows what one server of a run holds, from its own announcements, so that it can be drawn at any moment. */
final class ContentsTracker {
    private static final int VIDEOS_NAMED = 6;

    /** In the order of their arrival. */
    private final LongLinkedOpenHashSet videos = new LongLinkedOpenHashSet();

    /** The gauges that are not zero, apart from that of the cache's fill. */
    private final SortedMap<String, Long> levels = new TreeMap<>();

    private boolean isRunning;
    private long usedBytes;
    private long capacityBytes;

    boolean isRunning() {
        return isRunning;
    }

    void setRunning(boolean running) {
        isRunning = running;
        videos.clear();
        levels.clear();
        usedBytes = 0;
    }

    void onHolding(Holding holding) {
        if (holding.bytes() == 0) {
            videos.remove(holding.video());
        } else {
            videos.add(holding.video());
        }
    }

    void onFill(long value, long limit) {
        usedBytes = value;
        capacityBytes = limit;
    }

    void onGauge(Gauge gauge, long value) {
        levels.compute(gauge.name(), (name, before) -> value == 0 ? null : value);
    }

    ServerPicture picture() {
        List<String> lines = new ArrayList<>();
        if (!videos.isEmpty()) {
            StringJoiner newest = new StringJoiner(", ");
            LongListIterator backwards = videos.iterator(videos.lastLong());
            for (int named = 0; named < VIDEOS_NAMED && backwards.hasPrevious(); named++) {
                newest.add(String.valueOf(backwards.previousLong()));
            }
            lines.add("holds " + newest
                    + (videos.size() > VIDEOS_NAMED ? " and " + (videos.size() - VIDEOS_NAMED) + " older videos" : ""));
        }
        levels.forEach((gauge, value) -> lines.add(String.format(Locale.ROOT, "%s: %,d", gauge, value)));
        return new ServerPicture(isRunning ? "" : "down", usedBytes, capacityBytes, lines);
    }
}
