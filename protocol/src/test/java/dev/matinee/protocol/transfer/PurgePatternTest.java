package dev.matinee.protocol.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PurgePatternTest {
    @ParameterizedTest
    @CsvSource({
        "/a,     false, /a,       true",
        "/a,     false, /a?x=1,   true",
        "/a,     false, /ab,      false",
        "/a,     true,  /ab,      true",
        "/a,     true,  /b,       false",
        "/a?x=1, false, /a?x=1,   true",
        "/a?x=1, false, /a?x=1?y, false"
    })
    void aPathCoversEachOfItsQueriesUnlessItNamesOne(String path, boolean isPrefix, String target, boolean covers) {
        assertThat(new PurgePattern(path, isPrefix).covers(target)).isEqualTo(covers);
    }
}
