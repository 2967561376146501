package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.row.ResponseRule;
import java.util.List;
import java.util.Optional;

/**
 * Judges whether a table with no header can be read in the default order: time, video, size, client. Almost any table
 * can be parsed that way, and a wrong reading gives plausible figures. So each check looks for a sign, in what the
 * columns hold, that they mean something else. The size column is checked even if the user has given one size for all.
 */
final class DefaultOrderCheck {
    /** With fewer rows, how often values repeat or change says nothing. */
    private static final int MIN_ROWS = 5;

    private final List<ColumnProfile> columns;
    private final ColumnProfile time;
    private final ColumnProfile video;

    /** The columns after the video. The first of them would be the size. */
    private final List<ColumnProfile> rest;

    /** Creates a check of a table whose time column would be the one at this index, with the video after it. */
    DefaultOrderCheck(List<ColumnProfile> columns, int timeIndex) {
        this.columns = columns;
        this.time = columns.get(timeIndex);
        this.video = columns.get(timeIndex + 1);
        this.rest = columns.subList(timeIndex + 2, columns.size());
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
        if (video.holdsMethods() || video.holdsDiskOperations()) {
            return Optional.of(video.name() + " holds operations");
        }
        if (video.holdsAdvancingClockTimes()) {
            return Optional.of(video.name() + " holds times");
        }
        return rest.stream()
                .filter(column -> column.holdsUrls() && !video.holdsUrls())
                .map(column -> column.name() + " holds URLs")
                .findFirst();
    }

    private Optional<String> doubtAboutTime() {
        if (time.holdsClockTimes() || !time.holdsNumbers()) {
            return Optional.empty();
        }
        // A large size can lie in the range of clock times, so the size column must also advance like one.
        Optional<ColumnProfile> clock = rest.stream()
                .filter(column -> column.index() == video.index() + 1
                        ? column.holdsAdvancingClockTimes() && !column.followsFrom(video)
                        : column.holdsClockTimes())
                .findFirst();
        if (clock.isPresent()) {
            return Optional.of(clock.get().name() + " holds times");
        }
        return time.cells().size() >= MIN_ROWS && !time.isOrdered() && mayNotBeShuffledTimes()
                ? Optional.of(time.name() + " is not in the order of time")
                : Optional.empty();
    }

    /**
     * Rows may be in any order, so disorder is a reason for doubt only if the other columns suggest another reading.
     */
    private boolean mayNotBeShuffledTimes() {
        boolean sizesFitVideos =
                !rest.isEmpty() && rest.get(0).holdsSizes() && rest.get(0).followsFrom(video);
        boolean hasOrderedRival = rest.stream().anyMatch(column -> column.isOrdered() && column.distinct() >= MIN_ROWS);
        return hasOrderedRival || (video.holdsNumbers() && (!sizesFitVideos || video.followsFrom(time)));
    }

    private Optional<String> doubtAboutSize(ColumnProfile size) {
        if (size.isBlank() || size.holdsAddresses()) {
            return Optional.empty();
        }
        if (!size.holdsSizes()) {
            return video.holdsUrls() ? Optional.empty() : Optional.of(size.name() + " holds no sizes");
        }
        if (variesLikeIds(size)) {
            return Optional.of(size.name() + " keeps changing for the same value of " + video.name());
        }
        // A column of zeros, of statuses or of the lengths of keys may come before the one with the sizes.
        boolean isSmall = size.largestSize() < 100 || size.holdsOnlyCommonStatuses();
        // In a table of just four columns the last may well be a client's number, so it takes more to doubt that.
        long leastRivalSize = columns.size() > 4 ? Math.max(100, 2 * size.largestSize()) : 1000;
        return rest.stream()
                .skip(1)
                .filter(column -> size.holdsNumbers() && isSmall)
                .filter(column -> column.largestSize() >= leastRivalSize && column.followsFrom(video))
                .map(column -> column.name() + " looks more like sizes than " + size.name())
                .findFirst();
    }

    /**
     * Whether the column has more values than there are videos, and mostly changes from one request for a video to the
     * next. Sizes that differ only by the length of a header do that too, so they must also spread widely.
     */
    private boolean variesLikeIds(ColumnProfile size) {
        return size.cells().size() >= MIN_ROWS
                && video.repeats() >= 3
                && 3 * size.changesWithin(video) >= 2 * video.repeats()
                && size.distinct() > video.distinct()
                && !video.holdsUrls()
                && (size.largestSize() < 1000 || !size.roughly().followsFrom(video));
    }

    /** Checks a column after the video for what the default order would wrongly ignore. */
    private Optional<String> doubtAboutLater(ColumnProfile column) {
        if (column.holdsMethods() && !column.cells().stream().allMatch(ResponseRule::isRead)) {
            return Optional.of(column.name() + " holds methods, and not all are GET");
        }
        boolean isAfterSize = column.index() > video.index() + 1;
        if (isAfterSize && column.holdsOnlyCommonStatuses() && column.distinct() > 1) {
            return Optional.of(column.name() + " holds statuses");
        }
        boolean isOneVideo = video.distinct() == 1 && video.cells().size() >= MIN_ROWS && columns.size() > 4;
        return isOneVideo && column.distinct() > 1
                ? Optional.of(video.name() + " has the same value in every row")
                : Optional.empty();
    }
}
