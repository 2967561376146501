package dev.matinee.harness.trace.row;

import java.util.List;

/** Adds a log's successful responses to the trace: each as a request for a whole video, or as one for each range. */
final class ResponseAdder {
    /**
     * A row that has passed the rules for logs.
     *
     * @param sentBytes zero if the row does not say
     */
    record Response(long micros, long videoKey, long clientKey, int status, long sentBytes, long line) {}

    /** The nginx directive that adds ranges to the combined format. */
    private static final String FORMAT_WITH_RANGES = "log_format ranges '$remote_addr - $remote_user [$time_local] "
            + "\"$request\" $status $body_bytes_sent \"$http_referer\" \"$http_user_agent\" \"$http_range\" "
            + "\"$sent_http_content_range\"';";

    private final ReadContext context;
    private final boolean sizesAreReplaced;
    private long partsWithoutRange;

    ResponseAdder(ReadContext context) {
        this.context = context;
        this.sizesAreReplaced = context.options().sizeUse() == RowOptions.SizeUse.REPLACED;
    }

    /** Adds the response so many times, unless it is left out for having no size. */
    void add(Response response, MappedRow row, long repeats) {
        // A server that answers 200 has ignored any range that the client asked for.
        List<LoggedRange> ranges = response.status() == 200 ? List.of() : LoggedRange.of(row);
        long fileBytes = fileBytesOf(row, ranges);
        boolean hadNoBody = response.sentBytes() == 0 && row.has(TraceColumn.SIZE) && !sizesAreReplaced;
        boolean mayBePart = !hadNoBody && (fileBytes > 0 || !ranges.isEmpty());
        long added = 0;
        while (added < repeats && ((mayBePart && addParts(response, ranges, fileBytes)) || addWhole(response))) {
            added++;
        }
        partsWithoutRange += response.status() == 206 && ranges.isEmpty() ? added : 0;
    }

    /** Returns the size of the whole file, from its column or from a Content-Range, or zero if neither has it. */
    private static long fileBytesOf(MappedRow row, List<LoggedRange> ranges) {
        return Math.max(
                SizeCellParser.parse(row.text(TraceColumn.FILE_SIZE)),
                ranges.isEmpty() ? 0 : ranges.get(0).fileBytes());
    }

    private boolean addWhole(Response response) {
        return context.sizeRule()
                .add(
                        response.micros(),
                        response.videoKey(),
                        response.sentBytes(),
                        response.clientKey(),
                        response.line());
    }

    /** Adds a request for each range of which something was sent, and returns whether there was any. */
    private boolean addParts(Response response, List<LoggedRange> ranges, long fileBytes) {
        long countBefore = context.requests().count();
        long bytesLeft = response.sentBytes() == 0 ? LoggedRange.TO_THE_END : response.sentBytes();
        for (LoggedRange range : ranges.isEmpty() ? List.of(LoggedRange.WHOLE_FILE) : ranges) {
            // A download that was broken off sent less than its range.
            long bytes = Math.min(bytesLeft, range.bytesIn(fileBytes));
            boolean isKnown = bytes < LoggedRange.TO_THE_END;
            if (bytes > 0 && (isKnown || sizesAreReplaced)) {
                context.sizeRule().onSizedRow();
                context.requests()
                        .add(
                                response.micros(),
                                response.videoKey(),
                                isKnown ? bytes : 0,
                                response.clientKey(),
                                range.firstByte(),
                                fileBytes);
                bytesLeft -= response.sentBytes() == 0 ? 0 : bytes;
            }
        }
        return context.requests().count() > countBefore;
    }

    void notePartsWithoutRange() {
        if (partsWithoutRange > 0) {
            context.notes()
                    .accept(partsWithoutRange + " of its responses are parts (status 206), and it does not say which "
                            + "range they held. All such parts of a URL count as the same bytes, so hit ratios may be "
                            + "far too high. nginx logs ranges with: " + FORMAT_WITH_RANGES);
        }
    }
}
