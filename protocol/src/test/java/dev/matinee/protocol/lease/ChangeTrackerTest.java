package dev.matinee.protocol.lease;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** The tracker finds the same changes as a comparison of sets, in whatever order the items come. */
class ChangeTrackerTest {

    @Property(seed = "1", tries = 100)
    void findsWhatWasAddedAndRemoved(
            @ForAll @Size(max = 8) Set<@IntRange(max = 9) Integer> before,
            @ForAll @Size(max = 8) Set<@IntRange(max = 9) Integer> now) {
        ChangeTracker<Integer> tracker = new ChangeTracker<>();
        tracker.update(before);
        ChangeTracker.Changes<Integer> changes = tracker.update(now);
        assertThat(changes.added())
                .containsExactlyInAnyOrderElementsOf(
                        now.stream().filter(item -> !before.contains(item)).toList());
        assertThat(changes.removed())
                .containsExactlyInAnyOrderElementsOf(
                        before.stream().filter(item -> !now.contains(item)).toList());
    }
}
