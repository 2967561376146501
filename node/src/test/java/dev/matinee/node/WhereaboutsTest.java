package dev.matinee.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.ToServer.Sighting;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import org.junit.jupiter.api.Test;

/** From news of JVMs to news of servers. */
class WhereaboutsTest {
    private static final ServerId ONE = new ServerId(0);
    private static final ServerId TWO = new ServerId(1);

    @Test
    void aRemovedNodesServersAreOrphansUntilSeenElsewhereButOneThatLeftIsNot() {
        Whereabouts whereabouts = new Whereabouts();
        whereabouts.hosts("a", List.of(new Sighting(ONE, 1), new Sighting(TWO, 1)));
        whereabouts.hosts("a", List.of(new Sighting(ONE, 1)));

        whereabouts.setReachable("a", false);
        assertThat(whereabouts.view()).containsExactly(new Sighting(ONE, 0), new Sighting(TWO, 0));
        assertThat(whereabouts.orphans()).isEmpty();

        whereabouts.onRemoved("a");
        whereabouts.hosts("a", List.of(new Sighting(ONE, 1)));
        assertThat(whereabouts.orphans()).containsExactly(new Sighting(ONE, 1));

        whereabouts.hosts("b", List.of(new Sighting(ONE, 2)));
        assertThat(whereabouts.orphans()).isEmpty();
        assertThat(whereabouts.view()).contains(new Sighting(ONE, 2));
    }

    @Test
    void aRestartIsToldAsDownAndThenUp() {
        Acquaintances acquaintances = new Acquaintances(ONE);
        acquaintances.startWith(List.of(TWO));

        assertThat(acquaintances.learn(List.of(new Sighting(ONE, 1), new Sighting(TWO, 1))))
                .isEmpty();
        assertThat(acquaintances.learn(List.of(new Sighting(TWO, 2))))
                .containsExactly(new Cue.Membership(TWO, false), new Cue.Membership(TWO, true));
    }
}
