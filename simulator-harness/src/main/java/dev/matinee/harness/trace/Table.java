package dev.matinee.harness.trace;

import dev.matinee.core.settings.Unit;
import dev.matinee.harness.text.Cells;
import dev.matinee.harness.text.Lines;
import dev.matinee.harness.text.TextFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads a trace in columns. */
final class Table {
    /** With a point or a comma, one of these is a thousand in some countries and one in others. */
    private static final Pattern AMBIGUOUS_SIZE = Pattern.compile("\\d{1,3}(,\\d{3}(?!\\d).*|\\.\\d{3})");

    /** Grouping that no country would read as a fraction. */
    private static final Pattern GROUPED = Pattern.compile("\\d{1,3}(([,.])\\d{3}(\\2\\d{3})+|([ '\\u202f]\\d{3})+)");

    private static final long BAD = -1;

    private final Reading reading;
    private final Requests requests;
    private final Layout layout;
    private final Lines lines;
    private final Cells cells;
    private final TimeReader times;
    private final int time;
    private final int video;
    private final int size;
    private final int client;
    private final int maxCells;
    private boolean lineBreakNoted;

    private Table(Reading reading, TableStart start) {
        this.reading = reading;
        this.requests = reading.requests();
        this.layout = start.layout();
        this.lines = reading.lines();
        this.cells = new Cells(lines, start.separator());
        this.times = new TimeReader(reading, start, lines);
        this.time = layout.placeOf(Column.TIME);
        this.video = layout.placeOf(Column.VIDEO);
        this.size = requests.needsSizes() ? layout.placeOf(Column.SIZE) : -1;
        this.client = layout.placeOf(Column.CLIENT);
        this.maxCells = layout.hasHeader() ? layout.width() : Integer.MAX_VALUE;
    }

    static String read(Reading reading, String separators) throws IOException {
        TableStart start = TableStart.find(reading, separators);
        new Table(reading, start).readFrom(start);
        return start.layout().describe();
    }

    private void readFrom(TableStart start) {
        while (cells.next() && lines.number() < start.line()) {
            if (!cells.text(0).startsWith("#")) {
                reading.notes().accept("line " + lines.number() + " is taken for a title");
            }
        }
        checkColumns(layout.unused(start.hasDateApart()));
        for (boolean more = !layout.hasHeader() || cells.next(); more; more = cells.next()) {
            addRow();
        }
        reading.checkEnd(lines);
    }

    private void checkColumns(List<String> unused) {
        Map<Column, String> named = reading.options().columns();
        layout.missing(named).ifPresent(name -> {
            throw lines.invalid("no column is called '" + name + "'. The header has: "
                    + (layout.hasHeader()
                            ? TextFile.shorten(String.join(", ", layout.header()))
                            : "no names; use numbers from 1"));
        });
        if (!layout.has(Column.SIZE) && requests.needsSizes()) {
            throw reading.lacksSizes();
        }
        if (layout.has(Column.SIZE) && !requests.needsSizes()) {
            reading.notes().accept("the size column is not used, as one size was given for all videos");
        }
        if (!layout.hasHeader() && named.isEmpty()) {
            reading.notes().accept("has no header, and is read as --columns " + layout.describe());
        } else if (named.isEmpty() && !unused.isEmpty()) {
            reading.notes()
                    .accept("is read as --columns " + layout.describe() + ", without " + TextFile.shorten("" + unused));
        }
    }

    private void addRow() {
        long micros = time < 0 ? requests.nextMicros() : times.micros(cells, time);
        if (micros == TimeReader.NO_TIME || (time < 0 && isRemark())) {
            leaveOut("expected a time like those before it");
        } else if (cells.count() > maxCells) {
            leaveOut("more cells than the header has; one that holds the separator needs quotes");
        } else {
            addRequest(micros);
        }
    }

    private void addRequest(long micros) {
        if (cells.spansLines() && !lineBreakNoted) {
            lineBreakNoted = true;
            reading.notes().accept("line " + lines.number() + " has a quoted cell that runs over several lines");
        }
        long videoKey = keyOf(video, requests.videos);
        long bytes = size < 0 ? 1 : bytes();
        if (videoKey == Requests.NOBODY) {
            leaveOut("no video");
        } else if (bytes == BAD) {
            leaveOut("expected a size in whole bytes, or with a unit as in 1.5GB");
        } else if (bytes == 0) {
            reading.leftOut().add(LeftOut.Reason.NO_SIZE, lines.number());
        } else {
            requests.add(micros, videoKey, bytes, client < 0 ? Requests.NOBODY : keyOf(client, requests.clients));
        }
    }

    private void leaveOut(String why) {
        if (!isRemark()) {
            reading.leftOut().malformed(lines, why);
        }
    }

    private boolean isRemark() {
        return cells.text(0).startsWith("#");
    }

    private long keyOf(int place, Names names) {
        if (cells.plain(place) != Cells.NOT_PLAIN) {
            return cells.plain(place);
        }
        String id = cells.text(place);
        if (cells.spansLines() && id.lines().count() > 1) {
            throw lines.invalid("an id runs over several lines; is a quote left open?");
        }
        return id.isEmpty() ? Requests.NOBODY : names.keyOf(id);
    }

    private long bytes() {
        if (cells.plain(size) != Cells.NOT_PLAIN) {
            return cells.plain(size);
        }
        String text = cells.text(size);
        if (text.isEmpty() || text.equals("-")) {
            return 0;
        }
        String digits = GROUPED.matcher(text).matches() ? text.replaceAll("\\D", "") : text;
        if (AMBIGUOUS_SIZE.matcher(digits).matches()) {
            throw lines.invalid("cannot tell whether the mark in the size '" + TextFile.shorten(text)
                    + "' separates thousands. Save sizes without one, or give all one --size.");
        }
        return Unit.BYTES
                .parse(digits.replace(',', '.'))
                .filter(bytes -> bytes >= 0)
                .orElse(BAD);
    }
}
