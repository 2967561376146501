package dev.matinee.protocol.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks which "up" and "down" events an observer gets for each sequence of observed incarnations. */
class MembershipDiffTest {
    private static final ServerId PEER = new ServerId(1);

    private final List<String> told = new ArrayList<>();
    private final MembershipDiff diff = new MembershipDiff(2, (server, up) -> told.add(up ? "up" : "down"));

    @ParameterizedTest
    @CsvSource({"0, 0, ''", "0, 1, up", "1, 1, ''", "1, 0, down", "1, 2, down up"})
    void onlyAChangeIsToldAndARestartIsADownAndThenAnUp(long known, long seen, String events) {
        diff.assume(PEER, known);
        assertThat(diff.isChange(PEER, seen)).isEqualTo(!events.isEmpty());

        diff.observe(PEER, seen);
        diff.observe(PEER, seen);

        assertThat(String.join(" ", told)).isEqualTo(events);
        assertThat(diff.isUp(PEER)).isEqualTo(seen > 0);
    }
}
