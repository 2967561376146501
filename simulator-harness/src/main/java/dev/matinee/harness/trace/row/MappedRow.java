package dev.matinee.harness.trace.row;

import dev.matinee.harness.trace.text.RowCells;

/** One row, read by {@link TraceColumn} and not by index. */
record MappedRow(ColumnMapping mapping, RowCells cells) {
    /**
     * Returns the text in a column, or empty text if the row has no such column. If the video's cell is a request line,
     * the video is its target, and the method is its first word unless another column has it.
     */
    String text(TraceColumn column) {
        if (!mapping.hasRequestLine() || !(column == TraceColumn.VIDEO || isMethodOfRequestLine(column))) {
            return mapping.text(cells, column);
        }
        String line = mapping.text(cells, TraceColumn.VIDEO);
        if (!startsWithMethod(line)) {
            return column == TraceColumn.VIDEO ? line : "GET";
        }
        int methodEnd = (line + " ").indexOf(' ');
        int targetEnd = line.lastIndexOf(" HTTP/");
        return column == TraceColumn.METHOD
                ? line.substring(0, methodEnd)
                : line.substring(methodEnd, targetEnd > methodEnd ? targetEnd : line.length())
                        .strip();
    }

    boolean has(TraceColumn column) {
        return mapping.has(column) || isMethodOfRequestLine(column);
    }

    private boolean isMethodOfRequestLine(TraceColumn column) {
        return column == TraceColumn.METHOD && mapping.hasRequestLine() && !mapping.has(column);
    }

    /** Some logs have only the target in a field called "request". A server logs "-" if it could read no request. */
    private static boolean startsWithMethod(String line) {
        return line.equals("-") || line.isEmpty() || (line.indexOf(' ') > 0 && !line.startsWith("/"));
    }

    /** Returns the text in a column, or empty text if the cell is "-", which is how logs write a missing value. */
    String textOrEmpty(TraceColumn column) {
        String text = text(column);
        return text.equals("-") ? "" : text;
    }

    /** Returns the video's id: its URL, with the host in front and the query behind. Empty if there is no URL. */
    String videoId() {
        String url = text(TraceColumn.VIDEO);
        String query = textOrEmpty(TraceColumn.QUERY);
        if (url.isEmpty()) {
            return "";
        }
        return textOrEmpty(TraceColumn.HOST)
                + url
                + (query.isEmpty() || url.contains("?") ? "" : (query.startsWith("?") ? "" : "?") + query);
    }
}
