package dev.matinee.core.diskarray;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One copy of a video, and the streams that are read from it. */
final class Copy {
    /** A viewer's stream. It may be moved from one copy to another. */
    static final class Playback {
        final long endMicros;
        Copy source;

        Playback(long endMicros, Copy source) {
            this.endMicros = endMicros;
            this.source = source;
        }
    }

    final Title title;
    final DiskGroup group;
    private final Set<Playback> playbacks = new LinkedHashSet<>();

    Copy(Title title, DiskGroup group) {
        this.title = title;
        this.group = group;
    }

    void attach(Playback playback) {
        playback.source = this;
        playbacks.add(playback);
        group.streams.add(title.demand);
    }

    void detach(Playback playback) {
        playbacks.remove(playback);
        group.streams.remove(title.demand);
    }

    boolean isIdle() {
        return playbacks.isEmpty();
    }

    List<Playback> playbacks() {
        return List.copyOf(playbacks);
    }
}
