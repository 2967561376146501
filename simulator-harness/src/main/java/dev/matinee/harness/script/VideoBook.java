package dev.matinee.harness.script;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.catalog.VideoCatalog;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.scenario.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Remembers the size and the bit rate of each video of a script, so that a command need give them only once. */
final class VideoBook {
    /** A byte a second, which makes a small size a length too. */
    private static final long DEFAULT_BITS_PER_SECOND = 8;

    private final Scenario scenario;
    private final Map<Long, Video> videos = new HashMap<>();
    private @Nullable List<Video> catalog;

    VideoBook(Scenario scenario) {
        this.scenario = scenario;
    }

    /**
     * Returns the video that a command describes. What the command leaves out is as it last was. A video that is new
     * has the catalog's size, and the catalog's bit rate too unless only the command says anything about it.
     */
    Video describedBy(CommandWords command) {
        long id = command.number("video");
        OptionalLong sizeBytes = command.positiveOption("size", Unit.BYTES);
        OptionalLong bitsPerSecond = command.positiveOption("rate", Unit.BITS_PER_SECOND);
        Video known = Optional.ofNullable(videos.get(id)).orElseGet(() -> firstGuess(id, sizeBytes, command));
        return new Video(id, sizeBytes.orElse(known.sizeBytes()), bitsPerSecond.orElse(known.bitsPerSecond()));
    }

    private Video firstGuess(long id, OptionalLong sizeBytes, CommandWords command) {
        if (sizeBytes.isPresent() && scenario.settings().get("catalog.bit-rate").isDefault()) {
            return new Video(id, sizeBytes.getAsLong(), DEFAULT_BITS_PER_SECOND);
        }
        if (catalog == null) {
            catalog = VideoCatalog.read(scenario.settings(), scenario.streams()).videos();
        }
        boolean isListed = id >= 1 && id <= catalog.size();
        if (!isListed && sizeBytes.isEmpty()) {
            throw command.misuse("the catalog has no video " + id + ", so its size is needed");
        }
        return catalog.get(isListed ? VideoCatalog.rankOf(id) : 0);
    }

    void remember(Video video) {
        videos.put(video.id(), video);
    }
}
