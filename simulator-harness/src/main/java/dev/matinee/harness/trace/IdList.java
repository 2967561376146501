package dev.matinee.harness.trace;

import dev.matinee.harness.text.Cells;
import dev.matinee.harness.text.Lines;

/** One id a line. */
final class IdList {
    private IdList() {}

    static String read(Reading reading) {
        Requests requests = reading.requests();
        if (requests.needsSizes()) {
            throw reading.lacksSizes();
        }
        Lines lines = reading.lines();
        // No line has a line break in it, so each is one cell.
        Cells cells = new Cells(lines, '\n');
        while (cells.next()) {
            long key = cells.plain(0);
            String id = key == Cells.NOT_PLAIN ? cells.text(0).replaceFirst("[,;]+$", "") : "";
            if (reading.leftOut().taken() == 0 && Column.VIDEO.names().contains(Layout.clean(id))) {
                reading.notes().accept("line " + lines.number() + " is taken for a header");
            } else if (key != Cells.NOT_PLAIN || !(id.isEmpty() || id.startsWith("# "))) {
                requests.add(
                        requests.nextMicros(),
                        key == Cells.NOT_PLAIN ? requests.videos.keyOf(id) : key,
                        0,
                        Requests.NOBODY);
            }
        }
        reading.checkEnd(lines);
        return "video=1";
    }
}
