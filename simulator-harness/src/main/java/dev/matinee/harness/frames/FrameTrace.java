package dev.matinee.harness.frames;

import dev.matinee.core.BadInputException;
import dev.matinee.core.admission.BlockSizes;
import dev.matinee.harness.text.TextFile;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a frame trace: one size a line, or columns with a size among them.
 *
 * <p>Without being told, it takes the column whose header speaks of a size, else the one after the frame's type, else
 * the only one that is a number.
 */
public final class FrameTrace {
    private static final int MAX_FRAMES = 50_000_000;
    private static final Pattern SIZE_NAME = Pattern.compile("(?i).*(size|length|bits|bytes).*");
    private static final Pattern FRAME_TYPE = Pattern.compile("(?i)I|P|B|IDR|PB");
    private static final Pattern WHOLE = Pattern.compile("\\d{1,15}([.,]0{1,2}|[.,]0{4,})?");

    private final Path file;
    private final DoubleArrayList sizes = new DoubleArrayList();
    private List<String> header = List.of();
    private int column;
    private int width;
    private long line;

    private FrameTrace(Path file, int column) {
        this.file = file;
        this.column = column;
    }

    /** The column counts from 1, and is found if it is not given. */
    public static FrameTrace read(Path file, OptionalInt column) {
        FrameTrace trace = new FrameTrace(file, column.orElse(0) - 1);
        try (BufferedReader text = TextFile.open(file)) {
            for (String row = text.readLine(); row != null; row = text.readLine()) {
                trace.line++;
                trace.add(row.replace('\u00a0', ' ').strip());
            }
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
        return trace;
    }

    private void add(String row) {
        List<String> cells = cells(row);
        if (cells.isEmpty()) {
            return;
        }
        boolean isRemark = row.startsWith("#") || row.startsWith("%");
        if (sizes.isEmpty() && (isRemark || !isFirstFrame(cells))) {
            header = cells.stream().anyMatch(SIZE_NAME.asMatchPredicate()) ? names(row) : header;
        } else if (!isRemark) {
            addFrame(cells);
        }
    }

    private static boolean isFirstFrame(List<String> cells) {
        return cells.stream()
                        .allMatch(cell -> cell.matches("[-+\\d.,eE:]+")
                                || FRAME_TYPE.matcher(cell).matches())
                || cells.stream().filter(WHOLE.asMatchPredicate()).count() * 2 >= cells.size();
    }

    private void addFrame(List<String> cells) {
        if (sizes.isEmpty()) {
            width = cells.size();
            column = column < 0 ? findColumn(cells) : column;
        }
        if (cells.size() <= column
                || (width == 1 && cells.size() > 1)
                || !WHOLE.matcher(cells.get(column)).matches()) {
            throw invalid("expected a frame's size as a whole number in column " + (column + 1) + ", but found '"
                    + TextFile.shorten(String.join(" ", cells)) + "'");
        }
        if (sizes.size() == MAX_FRAMES) {
            throw invalid("has more than 50 million frames");
        }
        sizes.add(Double.parseDouble(cells.get(column).replace(',', '.')));
    }

    private int findColumn(List<String> cells) {
        int[] numbers = IntStream.range(0, cells.size())
                .filter(i -> WHOLE.matcher(cells.get(i)).matches())
                .toArray();
        int[] named = Arrays.stream(numbers)
                .filter(i ->
                        i < header.size() && SIZE_NAME.matcher(header.get(i)).matches())
                .toArray();
        int[] afterType = Arrays.stream(numbers)
                .filter(i -> i > 0
                        && i == numbers[numbers.length - 1]
                        && FRAME_TYPE.matcher(cells.get(i - 1)).matches())
                .toArray();
        return Stream.of(named, afterType, cells.size() == 1 ? new int[] {0} : numbers)
                .filter(candidates -> candidates.length == 1)
                .findFirst()
                .orElseThrow(() -> invalid("cannot tell which column has the sizes. Give its number, as in --column 4 "
                        + "(store.disk-array.frames.column)."))[0];
    }

    private static List<String> cells(String row) {
        String separator = row.contains(";") ? ";" : row.contains("\t") ? "\t" : row.contains(",") ? "," : "\\s+";
        return Pattern.compile(separator)
                .splitAsStream(row)
                .map(cell -> cell.replace("\"", "").strip())
                .filter(cell -> !cell.isEmpty())
                .toList();
    }

    /** A unit in brackets belongs to the name before it. */
    private static List<String> names(String row) {
        return cells(row.replaceFirst("^[#%]\\s*", "")
                .replaceAll("\\s+(?=[\\[(])", "")
                .replaceAll(" {2,}", "\t"));
    }

    private BadInputException invalid(String cause) {
        return new BadInputException(file + ":" + line + ": " + cause);
    }

    public int frames() {
        return sizes.size();
    }

    /** Whether the header says that the sizes are bytes. */
    public boolean saysBytes() {
        return column >= 0
                && column < header.size()
                && header.get(column).toLowerCase(Locale.ROOT).contains("byte");
    }

    /** The size of each round's block, in the file's unit. */
    public double[] blocks(double framesPerRound) {
        double[] blocks = BlockSizes.blocksOf(sizes.toDoubleArray(), framesPerRound);
        if (Arrays.stream(blocks).sum() == 0) {
            throw new BadInputException(
                    file + ": has " + sizes.size() + " frames, which do not fill one round with any bits");
        }
        return blocks;
    }
}
