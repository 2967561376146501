package dev.matinee.harness.trace.format;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Reads libCacheSim's binary {@code oracleGeneral} format. It has no header, and each request is a little-endian record
 * of 24 bytes: the time in seconds (unsigned, 4 bytes), the id (8), the size (unsigned, 4), and the position of the
 * next request for the same id (8). The last field is used only to recognise the format.
 */
public final class OracleGeneralReader {
    public static final int RECORD_BYTES = 24;
    public static final int ID_OFFSET = 4;
    static final int SIZE_OFFSET = 12;
    public static final int NEXT_REQUEST_OFFSET = 16;

    /** The names by which {@code --where} knows a record's fields. */
    private static final ColumnMapping COLUMNS = new ColumnMapping(Map.of(), List.of("time", "video", "size"));

    private OracleGeneralReader() {}

    /**
     * Whether a file that starts with these bytes appears to have this format. There is no magic number, so the test is
     * that every record's next-request field is a plausible position or a marker for "never". Any array of small
     * numbers passes that too, so the times must also be nearly in order, or those positions must be right.
     */
    static boolean looksLike(byte[] sample) {
        ByteBuffer records = ByteBuffer.wrap(sample).order(ByteOrder.LITTLE_ENDIAN);
        int count = sample.length / RECORD_BYTES;
        return count > 0
                && !TextFile.isUtf32(sample)
                && IntStream.range(0, count)
                        .mapToLong(record -> nextRequestOf(records, record))
                        .allMatch(next -> next == Long.MAX_VALUE || (next >= -2 && next < 1L << 40))
                && IntStream.range(0, sample.length).anyMatch(at -> sample[at] != 0)
                && (isNearlyInOrder(records, count) || linksEqualIds(records, count));
    }

    private static boolean isNearlyInOrder(ByteBuffer records, int count) {
        long falls = IntStream.range(1, count)
                .filter(record -> secondsOf(records, record) < secondsOf(records, record - 1))
                .count();
        return falls <= 1 + count / 4;
    }

    /** Whether each record says that its id is not requested again, or points beyond the sample or at the same id. */
    private static boolean linksEqualIds(ByteBuffer records, int count) {
        return IntStream.range(0, count).allMatch(record -> {
                    long next = nextRequestOf(records, record);
                    return next < 0
                            || next == Long.MAX_VALUE
                            || (next > record
                                    && (next > count || idOf(records, (int) next - 1) == idOf(records, record)));
                })
                && IntStream.range(0, count).anyMatch(record -> sizeOf(records, record) > 0);
    }

    private static long secondsOf(ByteBuffer records, int record) {
        return Integer.toUnsignedLong(records.getInt(record * RECORD_BYTES));
    }

    private static long idOf(ByteBuffer records, int record) {
        return records.getLong(record * RECORD_BYTES + ID_OFFSET);
    }

    private static long sizeOf(ByteBuffer records, int record) {
        return Integer.toUnsignedLong(records.getInt(record * RECORD_BYTES + SIZE_OFFSET));
    }

    private static long nextRequestOf(ByteBuffer records, int record) {
        return records.getLong(record * RECORD_BYTES + NEXT_REQUEST_OFFSET);
    }

    /** Reads the whole file. */
    static void read(ReadContext context) throws IOException {
        context.requireFilteredColumns(COLUMNS);
        byte[] bytes = new byte[RECORD_BYTES * RequestBlock.CAPACITY];
        ByteBuffer records = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        long recordsBefore = 0;
        for (int read = bytes.length; read == bytes.length; recordsBefore += RequestBlock.CAPACITY) {
            read = context.input().stream().readNBytes(bytes, 0, bytes.length);
            if (read % RECORD_BYTES != 0) {
                throw context.invalid("is truncated: record " + (recordsBefore + read / RECORD_BYTES + 1) + " has "
                        + read % RECORD_BYTES + " of its 24 bytes");
            }
            addAll(context, records, read / RECORD_BYTES, recordsBefore);
        }
    }

    private static void addAll(ReadContext context, ByteBuffer records, int count, long recordsBefore) {
        for (int record = 0; record < count; record++) {
            long number = recordsBefore + record + 1;
            if (context.filter().isEmpty() || context.keeps(COLUMNS, cellsOf(records, record), number)) {
                context.sizeRule()
                        .add(
                                secondsOf(records, record) * Micros.SECOND,
                                idOf(records, record),
                                sizeOf(records, record),
                                BlockBuilder.NO_KEY,
                                number);
            }
        }
    }

    private static RowCells cellsOf(ByteBuffer records, int record) {
        return RowCells.of(LongStream.of(secondsOf(records, record), idOf(records, record), sizeOf(records, record))
                .mapToObj(Long::toUnsignedString)
                .toList());
    }
}
