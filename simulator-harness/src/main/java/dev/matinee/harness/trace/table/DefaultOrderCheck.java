package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.row.ResponseRule;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Judges whether a table with no header can be read in the default order: time, video, size, client. Almost any table
 * can be parsed that way, and a wrong reading gives plausible figures. So each check looks for a sign, in what the
 * columns hold, that they mean something else. The size column is checked even if the user has given one size for all.
 *
 * <p>The best sign that a reading is right is that each video keeps its size from one request to the next.
 */
final class DefaultOrderCheck {
    /** With fewer rows, how often values repeat or change says nothing. */
    private static final int MIN_ROWS = 5;

    /** A column whose numbers are all below this is unlikely to hold sizes. */
    static final long MIN_LIKELY_SIZE = 100;

    /** Pairs of columns are compared only among so many, which bounds the time that a very wide table takes. */
    private static final int MAX_COMPARED_COLUMNS = 12;

    private final ColumnProfile time;
    private final ColumnProfile video;

    /** The columns after the video. The first of them would be the size. */
    private final List<ColumnProfile> rest;

    /** Whether the third column holds various sizes, and each video keeps its own. */
    private final boolean sizesFitVideos;

    /** Creates a check of a table whose time column would be the one at this index, with the video after it. */
    DefaultOrderCheck(List<ColumnProfile> columns, int timeIndex) {
        this.time = columns.get(timeIndex);
        this.video = columns.get(timeIndex + 1);
        this.rest = columns.subList(timeIndex + 2, columns.size());
        this.sizesFitVideos = !rest.isEmpty() && areSizesOf(rest.get(0), video);
    }

    private static boolean areSizesOf(ColumnProfile sizes, ColumnProfile videos) {
        return sizes.followsFrom(videos) && sizes.distinct() > 1 && sizes.largestSize() >= MIN_LIKELY_SIZE;
    }

    /** Returns the first reason for doubt, in words for the user, or empty if there is none. */
    Optional<String> doubt() {
        return doubtAboutVideo()
                .or(this::doubtAboutTime)
                .or(() -> rest.stream().findFirst().flatMap(this::doubtAboutSize))
                .or(() -> rest.stream()
                        .flatMap(column -> doubtAboutLater(column).stream())
                        .findFirst());
    }

    private Optional<String> doubtAboutVideo() {
        if (video.holdsAddresses()) {
            return Optional.of(video.name() + " holds addresses");
        }
        if (video.holdsClientNames()) {
            return Optional.of(video.name() + " holds the names of clients");
        }
        if (video.holdsMethods() || video.holdsDiskOperations()) {
            return Optional.of(video.name() + " holds operations");
        }
        if (video.holdsAdvancingClockTimes()) {
            return Optional.of(video.name() + " holds times");
        }
        return rest.stream()
                .filter(column -> !sizesFitVideos && column.holdsUrls() && !video.holdsUrls())
                .map(column -> column.name() + " holds URLs")
                .findFirst();
    }

    private Optional<String> doubtAboutTime() {
        if (time.holdsClockTimes() || !time.holdsNumbers()) {
            return Optional.empty();
        }
        Optional<ColumnProfile> clock = rest.stream().filter(this::mayBeTheTime).findFirst();
        if (clock.isPresent()) {
            return Optional.of(clock.get().name() + " holds times");
        }
        return time.cells().size() >= MIN_ROWS && !time.isOrdered() && mayNotBeShuffledTimes()
                ? Optional.of(time.name() + " is not in the order of time")
                : Optional.empty();
    }

    /** A large size or a client's number can lie in the range of clock times too, but those keep recurring. */
    private boolean mayBeTheTime(ColumnProfile column) {
        if (column.index() == video.index() + 1) {
            return column.holdsAdvancingClockTimes() && !column.followsFrom(video);
        }
        return column.holdsClockTimes() && (column.isOrdered() || column.repeats() < column.distinct());
    }

    /**
     * Rows may be in any order, so disorder is a reason for doubt only if the other columns suggest another reading.
     */
    private boolean mayNotBeShuffledTimes() {
        boolean keepsSizes =
                !rest.isEmpty() && rest.get(0).holdsSizes() && rest.get(0).followsFrom(video);
        boolean hasOrderedRival = rest.stream().anyMatch(column -> column.isOrdered() && column.distinct() >= MIN_ROWS);
        return hasOrderedRival || (video.holdsNumbers() && (!keepsSizes || video.followsFrom(time)));
    }

    private Optional<String> doubtAboutSize(ColumnProfile size) {
        if (size.isBlank() || size.holdsAddresses()) {
            return Optional.empty();
        }
        if (!size.holdsSizes()) {
            boolean isVideoClear = video.holdsUrls() || (size.mayHoldClientNames() && !video.mayHoldClientNames());
            return isVideoClear ? Optional.empty() : Optional.of(size.name() + " holds no sizes");
        }
        if (isSwappedWithVideo(size)) {
            return Optional.of(video.name() + " looks more like sizes than " + size.name());
        }
        return likelierSizes(size)
                .map(column -> column.name() + " looks more like sizes than " + size.name())
                .or(() -> Optional.of(size.name() + " keeps changing for the same value of " + video.name())
                        .filter(doubt -> variesLikeIds(size)));
    }

    /**
     * Whether the two columns match one to one, and the would-be sizes are counted up while the would-be ids are not.
     */
    private boolean isSwappedWithVideo(ColumnProfile size) {
        return size.distinct() >= 2 * MIN_ROWS
                && size.followsFrom(video)
                && video.followsFrom(size)
                && size.holdsDenseNumbers()
                && !video.holdsDenseNumbers()
                && video.largestSize() > size.largestSize();
    }

    /** Returns a later column that fits sizes better than the third does. */
    private Optional<ColumnProfile> likelierSizes(ColumnProfile size) {
        List<ColumnProfile> candidates =
                rest.stream().limit(MAX_COMPARED_COLUMNS).toList();
        Stream<ColumnProfile> later = candidates.stream().skip(1);
        // Ids that only rise and never repeat may be times that follow a row number.
        boolean videoMayBeTime = video.repeats() == 0 && video.distinct() >= 4 * MIN_ROWS && video.isOrdered();
        if (keepsChanging(size) || videoMayBeTime) {
            return later.filter(column -> Stream.concat(Stream.of(video), candidates.stream())
                            .anyMatch(ids -> ids.index() != column.index()
                                    && areSizesOf(column, ids)
                                    && column.largestSize() > size.largestSize()))
                    .findFirst();
        }
        return sizesAfterSmallColumn(size, later);
    }

    private Optional<ColumnProfile> sizesAfterSmallColumn(ColumnProfile size, Stream<ColumnProfile> later) {
        // A column of zeros, of statuses or of the lengths of keys may come before the one with the sizes. In a table
        // of just four columns the last may well be a client's number, so it takes more to doubt that.
        boolean isSmall =
                size.holdsNumbers() && (size.largestSize() < MIN_LIKELY_SIZE || size.holdsOnlyCommonStatuses());
        long leastSize = rest.size() > 2 ? Math.max(MIN_LIKELY_SIZE, 2 * size.largestSize()) : 1000;
        return later.filter(column -> isSmall && column.largestSize() >= leastSize && column.followsFrom(video))
                .findFirst();
    }

    /** Whether the column mostly changes from one request for a video to the next. */
    private boolean keepsChanging(ColumnProfile column) {
        return column.cells().size() >= MIN_ROWS
                && video.repeats() >= 3
                && 3 * column.changesWithin(video) >= 2 * video.repeats();
    }

    /**
     * Whether the would-be sizes are more likely videos, and the would-be videos clients. The sizes of partial
     * downloads keep changing too, but the same one rarely turns up for several videos.
     */
    private boolean variesLikeIds(ColumnProfile size) {
        if (!keepsChanging(size) || video.holdsUrls() || size.holdsBlockLengths()) {
            return false;
        }
        long recurrences = video.distinct() == 1 ? size.repeats() : video.changesWithin(size);
        return recurrences >= Math.max(2, size.cells().size() / 20);
    }

    /** Checks a column after the video for what the default order would wrongly ignore. */
    private Optional<String> doubtAboutLater(ColumnProfile column) {
        if (column.holdsMethods() && !column.cells().stream().allMatch(ResponseRule::isRead)) {
            return Optional.of(column.name() + " holds methods, and not all are GET");
        }
        if (column.holdsByteRanges()) {
            return Optional.of(column.name() + " holds ranges");
        }
        boolean isAfterSize = column.index() > video.index() + 1;
        if (isAfterSize && column.holdsOnlyCommonStatuses() && column.distinct() > 1) {
            return Optional.of(column.name() + " holds statuses");
        }
        boolean isOneVideo = video.distinct() == 1 && video.cells().size() >= MIN_ROWS && rest.size() > 2;
        return isOneVideo && column.distinct() > 1
                ? Optional.of(video.name() + " has the same value in every row")
                : Optional.empty();
    }
}
