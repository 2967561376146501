package dev.matinee.harness.trace.row;

import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.IdInterner;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextFile;

/**
 * Turns the rows of one file into requests, whether they come from a table or from a log. A row that is malformed, or
 * that is not a request, is counted and skipped. A value that could mean two things stops the read.
 */
public final class RequestCollector {

    private static final long MAX_REPEATS = 1_000_000;

    private final ReadContext context;
    private final BlockBuilder requests;
    private final LineReader lines;
    private final TimeColumnReader times;
    private final ResponseAdder responses;

    public RequestCollector(ReadContext context, LineReader lines, TimeColumnReader times) {
        this.context = context;
        this.requests = context.requests();
        this.lines = lines;
        this.times = times;
        this.responses = new ResponseAdder(context);
    }

    /** Adds the requests of the row that the line reader is on. */
    public void add(ColumnMapping mapping, RowCells cells) {
        int timeIndex = mapping.indexOf(TraceColumn.TIME);
        long micros = timeIndex < 0 ? context.sizeRule().syntheticMicros() : times.micros(cells, timeIndex);
        if (micros == TimeColumnReader.NO_TIME) {
            skipMalformed(cells, "expected a time like those before it");
        } else if (context.keeps(mapping, cells, lines.number())) {
            if (mapping.isPlain()) {
                addPlainRow(micros, mapping, cells);
            } else {
                addLogRow(micros, new MappedRow(mapping, cells));
            }
        }
    }

    /** Adds a row of a time, a video, a size and a client. If those are plain numbers, it creates no object. */
    private void addPlainRow(long micros, ColumnMapping mapping, RowCells cells) {
        long videoKey = keyOf(cells, mapping.indexOf(TraceColumn.VIDEO), requests.videos());
        long bytes = sizeOf(cells, mapping.indexOf(TraceColumn.SIZE));
        if (isValid(videoKey, bytes, cells)) {
            long clientKey = keyOf(cells, mapping.indexOf(TraceColumn.CLIENT), requests.clients());
            context.sizeRule().add(micros, videoKey, bytes, clientKey, lines.number());
        }
    }

    private void addLogRow(long micros, MappedRow row) {
        int status = ResponseRule.statusOf(row);
        if (status == ResponseRule.INVALID_STATUS) {
            skipMalformed(row.cells(), "expected a status");
        } else if (row.has(TraceColumn.METHOD)
                && !ResponseRule.isRead(row.text(TraceColumn.METHOD))
                && !context.filter().selectsBy(row.mapping(), TraceColumn.METHOD)) {
            context.skippedRows().add(SkippedRows.Reason.OTHER_METHOD, lines.number());
        } else if (!ResponseRule.isSuccess(status) && !context.filter().selectsBy(row.mapping(), TraceColumn.STATUS)) {
            context.skippedRows().add(SkippedRows.Reason.OTHER_STATUS, lines.number());
        } else {
            addSuccessfulRead(micros, row, status);
        }
    }

    private void addSuccessfulRead(long micros, MappedRow row, int status) {
        long videoKey = keyOf(row.videoId(), requests.videos());
        long sentBytes = sizeOf(row.cells(), row.mapping().indexOf(TraceColumn.SIZE));
        long repeats = row.has(TraceColumn.COUNT) ? SizeCellParser.parse(row.text(TraceColumn.COUNT)) : 1;
        if (repeats < 1 || repeats > MAX_REPEATS) {
            skipMalformed(row.cells(), "expected a count from 1 to a million");
        } else if (isValid(videoKey, sentBytes, row.cells())) {
            long clientKey = keyOf(row.textOrEmpty(TraceColumn.CLIENT), requests.clients());
            responses.add(
                    new ResponseAdder.Response(micros, videoKey, clientKey, status, sentBytes, lines.number()),
                    row,
                    repeats);
        }
    }

    /** Returns whether the row has a video and a valid size, and counts it as malformed if not. */
    private boolean isValid(long videoKey, long bytes, RowCells cells) {
        if (videoKey == BlockBuilder.NO_KEY) {
            skipMalformed(cells, "no video");
        } else if (bytes == SizeCellParser.INVALID) {
            skipMalformed(cells, "expected a size in whole bytes, or with a unit as in 1.5GB");
        }
        return videoKey != BlockBuilder.NO_KEY && bytes != SizeCellParser.INVALID;
    }

    /**
     * Counts the current row as malformed, unless it is a comment. A row that starts with {@code #} is taken for a
     * comment only once it has failed to parse, because an id may start with {@code #} too.
     */
    public void skipMalformed(RowCells cells, String why) {
        if (!cells.text(0).startsWith("#")) {
            context.skippedRows().addMalformed(lines, why);
        }
    }

    /** Returns the key of the id in a cell, or {@link BlockBuilder#NO_KEY} if the cell is absent or empty. */
    private static long keyOf(RowCells cells, int index, IdInterner ids) {
        if (index == ColumnMapping.ABSENT) {
            return BlockBuilder.NO_KEY;
        }
        long plain = cells.plainNumber(index);
        return plain == RowCells.NOT_PLAIN ? keyOf(cells.text(index), ids) : plain;
    }

    private static long keyOf(String id, IdInterner ids) {
        return id.isEmpty() ? BlockBuilder.NO_KEY : ids.keyOf(id);
    }

    /** Returns the size in a cell, 0 if the cell is absent or has none, or {@link SizeCellParser#INVALID}. */
    private long sizeOf(RowCells cells, int index) {
        if (index == ColumnMapping.ABSENT) {
            return 0;
        }
        long plain = cells.plainNumber(index);
        long bytes = plain == RowCells.NOT_PLAIN ? SizeCellParser.parse(cells.text(index)) : plain;
        if (bytes == SizeCellParser.AMBIGUOUS) {
            throw lines.invalid("cannot tell whether the mark in the size '" + TextFile.shorten(cells.text(index))
                    + "' separates thousands. Save sizes without one, or give all one --size.");
        }
        return bytes;
    }

    /** Gives the notes that are about the whole file. Must be called after its last row. */
    public void finish() {
        context.noteIfTruncated(lines);
        responses.notePartsWithoutRange();
    }
}
