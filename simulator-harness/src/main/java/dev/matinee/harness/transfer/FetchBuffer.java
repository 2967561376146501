package dev.matinee.harness.transfer;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The bytes that one fetch has brought to its server, with where each came from and who is reading them. */
final class FetchBuffer {
    /**
     * The bytes that one source has sent.
     *
     * @param distanceMicros how far that source is from the fetching server
     */
    record Part(long fromByte, long toByte, boolean fromOrigin, long distanceMicros) {
        static Part of(VideoConnection pull, long originLatencyMicros) {
            boolean fromOrigin = pull.from.isOrigin();
            long distanceMicros = pull.path.distanceMicros() + (fromOrigin ? originLatencyMicros : 0);
            return new Part(pull.fromByte, pull.position(), fromOrigin, distanceMicros);
        }
    }

    final ServerId server;
    final long id;
    final Video video;
    /** The position before which the server had the bytes already. */
    final long fromByte;

    final Set<VideoConnection> readers = new LinkedHashSet<>();
    /** The parts of the pulls that have ended, in order. */
    final List<Part> parts = new ArrayList<>(1);
    /** The connection that is filling the buffer, or null between pulls. */
    @Nullable
    VideoConnection pull;
    /** The wait for a source's first byte, if there has been one. */
    TransferTimers.@Nullable Handle wait;
    /** When the first byte arrived, or zero if none has. */
    long firstByteMicros;

    boolean closed;

    /** When the origin was asked for the oldest of the bytes, by this server or by the peer that they came from. */
    private long dateMicros = Long.MAX_VALUE;

    FetchBuffer(ServerId server, long id, Video video, long fromByte) {
        this.server = server;
        this.id = id;
        this.video = video;
        this.fromByte = fromByte;
    }

    /** Returns the position after the last byte that has arrived. */
    long position() {
        if (pull != null) {
            return pull.position();
        }
        return parts.isEmpty() ? fromByte : parts.get(parts.size() - 1).toByte();
    }

    /** Returns the parts of the pulls that have ended, and what the present pull has brought. */
    List<Part> partsSoFar(long originLatencyMicros) {
        return pull == null
                ? parts
                : Stream.concat(parts.stream(), Stream.of(Part.of(pull, originLatencyMicros)))
                        .toList();
    }

    long dateMicros() {
        return dateMicros;
    }

    void addSourceOfDate(long sourceDateMicros) {
        dateMicros = Math.min(dateMicros, sourceDateMicros);
    }

    boolean isArriving() {
        return pull != null && pull.begun;
    }
}
