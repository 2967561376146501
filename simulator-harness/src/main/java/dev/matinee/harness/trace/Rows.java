package dev.matinee.harness.trace;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.matinee.core.BadInputException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The rows of a delimited file, with cells trimmed, and without empty rows or empty cells at the end. */
final class Rows {
    private final Path file;
    private final Iterator<CsvRecord> records;
    private final char separator;
    private long line;

    Rows(Path file, Reader text, char separator) {
        this.file = file;
        this.separator = separator;
        this.records = CsvReader.builder()
                .fieldSeparator(separator)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(true)
                .allowUnclosedQuote(false)
                .ofCsvRecord(text)
                .iterator();
    }

    /** The next row, or an empty one at the end of the file. */
    List<String> next() {
        try {
            return parseNext();
        } catch (CsvParseException e) {
            throw new BadInputException(file + ":" + (line + 1) + ": not valid CSV; is a quote left open?", e);
        }
    }

    /** For trying a separator: with the wrong one, quotes stand where they must not. */
    List<String> nextIfValid() {
        try {
            return parseNext();
        } catch (CsvParseException e) {
            return List.of();
        }
    }

    private List<String> parseNext() {
        while (records.hasNext()) {
            CsvRecord record = records.next();
            line = record.getStartingLineNumber();
            List<String> row = trimmed(record.getFields());
            if (!row.isEmpty()) {
                return row;
            }
        }
        return List.of();
    }

    boolean isCommaSeparated() {
        return separator == ',';
    }

    long line() {
        return line;
    }

    BadInputException invalid(String cause) {
        return new BadInputException(file + ":" + line + ": " + cause);
    }

    private static List<String> trimmed(List<String> fields) {
        List<String> row = new ArrayList<>(fields.size());
        // Spreadsheets pad with no-break spaces, which strip() would keep.
        fields.forEach(field -> row.add(field.replace('\u00a0', ' ').strip()));
        while (!row.isEmpty() && row.get(row.size() - 1).isEmpty()) {
            row.remove(row.size() - 1);
        }
        return row;
    }
}
