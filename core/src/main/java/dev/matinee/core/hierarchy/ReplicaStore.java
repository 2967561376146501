package dev.matinee.core.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The copies that one server of the tree stores, at most one for each video. Copies come from a plan, or from streams
 * that pass through the server.
 *
 * <p>Deletion is deferred: a dropped copy serves no new streams, but occupies its space until its current streams have
 * ended. A copy that replaces it has to wait until then. The store therefore keeps two totals. Committed bytes are
 * those of all copies that have not been dropped, including the waiting ones. Stored bytes are those that physically
 * occupy space, including dropped copies that are still playing.
 */
public final class ReplicaStore {
    public static final Gauge STORED_BYTES = new Gauge("stored_bytes");
    public static final Counter PLACED_BYTES = new Counter("placed_bytes");

    public static final Counter REALLOCATIONS = new Counter("reallocations");
    public static final Counter REALLOCATED_BYTES = new Counter("reallocated_bytes");

    /** The stages in the life of a copy. */
    public enum State {
        /** Listed in the plan, and uploaded as soon as there is space. */
        PLANNED,
        /** Chosen by the revenue/cost rule, and copied from a passing stream once there is space. */
        PENDING,
        /** Available to new streams. */
        STORED,
        /** Deleted, although streams that had already started may still read it. */
        DROPPED
    }

    /** A video at one bit rate, with its state and the number of streams that are reading it. */
    public static final class StoredCopy {
        private final Video video;
        private State state;
        private int streams;

        private StoredCopy(Video video, State state) {
            this.video = video;
            this.state = state;
        }

        public Video video() {
            return video;
        }

        public State state() {
            return state;
        }
    }

    private final long capacityBytes;
    private final Meters meters;

    /** All copies that have not been dropped, by video id. */
    private final Long2ObjectMap<StoredCopy> copies = new Long2ObjectLinkedOpenHashMap<>();

    private final List<StoredCopy> planned = new ArrayList<>();
    private boolean planIsRevision;
    private long committedBytes;
    private long storedBytes;

    public ReplicaStore(long capacityBytes, Meters meters) {
        this.capacityBytes = capacityBytes;
        this.meters = meters;
    }

    /** Returns the video's copy if it can serve a new stream. */
    public Optional<StoredCopy> findStored(long video) {
        return find(video).filter(copy -> copy.state == State.STORED);
    }

    /** Returns the video's copy even if it is still waiting for space. */
    Optional<StoredCopy> find(long video) {
        return Optional.ofNullable(copies.get(video));
    }

    /** Returns all copies that have not been dropped, including those that are waiting for space. */
    public Collection<StoredCopy> copies() {
        return Collections.unmodifiableCollection(copies.values());
    }

    public long capacityBytes() {
        return capacityBytes;
    }

    /**
     * Returns the space available for further copies. Part of it may be occupied until the streams of dropped copies
     * end.
     */
    long uncommittedBytes() {
        return capacityBytes - committedBytes;
    }

    /** Records that a stream reads the copy, which keeps its space occupied until the matching {@link #endStream}. */
    public void startStream(StoredCopy copy) {
        copy.streams++;
    }

    public void endStream(StoredCopy copy) {
        if (--copy.streams == 0 && copy.state == State.DROPPED) {
            addStored(-copy.video.sizeBytes());
            uploadPlanned();
        }
    }

    void drop(StoredCopy copy) {
        copies.remove(copy.video.id());
        planned.remove(copy);
        committedBytes -= copy.video.sizeBytes();
        if (copy.state == State.STORED && copy.streams == 0) {
            addStored(-copy.video.sizeBytes());
        }
        copy.state = State.DROPPED;
    }

    /** Commits space to a copy that {@link #storeIfSpaceIsFree} will take from a passing stream. */
    StoredCopy addPending(Video video) {
        return addCopy(video, State.PENDING);
    }

    /** Stores a pending copy if its space is physically free. Does nothing for a copy in any other state. */
    void storeIfSpaceIsFree(StoredCopy copy) {
        if (copy.state == State.PENDING && storedBytes + copy.video.sizeBytes() <= capacityBytes) {
            copy.state = State.STORED;
            addStored(copy.video.sizeBytes());
            countReallocated(1, copy.video.sizeBytes());
        }
    }

    private void countReallocated(int copies, long bytes) {
        meters.count(REALLOCATIONS, copies);
        meters.count(REALLOCATED_BYTES, bytes);
    }

    /**
     * Drops every copy that the plan does not list or that is still waiting for space, and uploads the missing ones as
     * space becomes free.
     *
     * @param isRevision whether the plan changes during the day, in which case its uploads count as reallocations
     */
    public void applyPlan(List<Video> plan, boolean isRevision) {
        planIsRevision = isRevision;
        Set<Video> wanted = new HashSet<>(plan);
        dropIf(copy -> copy.state != State.STORED || !wanted.contains(copy.video));
        plan.stream()
                .filter(video -> !copies.containsKey(video.id()))
                .forEach(video -> planned.add(addCopy(video, State.PLANNED)));
        uploadPlanned();
    }

    /**
     * Sets space aside for a copy that is about to be uploaded, and returns whether there was enough. Only as many
     * copies are dropped as are needed for that, those with the fewest streams first. Their space may still be occupied
     * by those streams, in which case the caller must try again later.
     *
     * @param obsolete says which copies may be dropped
     */
    public boolean reserveSpace(long bytes, Predicate<Video> obsolete) {
        Iterator<StoredCopy> victims = copies.values().stream()
                .filter(copy -> obsolete.test(copy.video))
                .sorted(Comparator.comparingInt(copy -> copy.streams))
                .toList()
                .iterator();
        while (uncommittedBytes() < bytes && victims.hasNext()) {
            drop(victims.next());
        }
        if (uncommittedBytes() < bytes || storedBytes + bytes > capacityBytes) {
            return false;
        }
        committedBytes += bytes;
        addStored(bytes);
        return true;
    }

    /** Frees the space of an upload that has been called off. */
    public void releaseSpace(long bytes) {
        committedBytes -= bytes;
        addStored(-bytes);
    }

    /** Stores an uploaded copy in the space that was reserved for it, in place of any other copy of the video. */
    public void storeUploaded(Video video) {
        find(video.id()).ifPresent(this::drop);
        committedBytes -= video.sizeBytes();
        addCopy(video, State.STORED);
        countReallocated(1, video.sizeBytes());
    }

    /** Drops every copy that the test matches. */
    public void dropIf(Predicate<StoredCopy> test) {
        copies.values().stream().filter(test).toList().forEach(this::drop);
    }

    /** Returns whether the uploads that are still planned will count as reallocations. */
    public boolean planIsRevision() {
        return planIsRevision;
    }

    /**
     * Takes over a copy from another store, without counting an upload or updating the gauge. Copies must come in the
     * order of that store's {@link #copies}, which breaks ties between victims. A dropped copy occupies its space until
     * its streams, which the caller must start again, have ended.
     */
    public StoredCopy restoreCopy(Video video, State state) {
        StoredCopy copy = state == State.DROPPED ? new StoredCopy(video, state) : addCopy(video, state);
        if (state == State.PLANNED) {
            planned.add(copy);
        } else if (state != State.PENDING) {
            storedBytes += video.sizeBytes();
        }
        return copy;
    }

    /** Takes over another store's {@link #planIsRevision}. */
    public void restorePlanIsRevision(boolean isRevision) {
        planIsRevision = isRevision;
    }

    private StoredCopy addCopy(Video video, State state) {
        StoredCopy copy = new StoredCopy(video, state);
        copies.put(video.id(), copy);
        committedBytes += video.sizeBytes();
        return copy;
    }

    /**
     * Stores each planned copy that fits. The meters are updated once for all of them, since a plan can have thousands.
     */
    public void uploadPlanned() {
        long uploaded = 0;
        for (StoredCopy copy : planned) {
            if (copy.state == State.PLANNED && storedBytes + uploaded + copy.video.sizeBytes() <= capacityBytes) {
                copy.state = State.STORED;
                uploaded += copy.video.sizeBytes();
            }
        }
        int before = planned.size();
        if (planned.removeIf(copy -> copy.state == State.STORED)) {
            addStored(uploaded);
            if (planIsRevision) {
                countReallocated(before - planned.size(), uploaded);
            } else {
                meters.count(PLACED_BYTES, uploaded);
            }
        }
    }

    private void addStored(long bytes) {
        storedBytes += bytes;
        updateGauge();
    }

    /** Reports the stored bytes. Only {@link #restoreCopy} leaves this to its caller, who may have thousands to add. */
    public void updateGauge() {
        meters.level(STORED_BYTES, storedBytes, capacityBytes);
    }
}
