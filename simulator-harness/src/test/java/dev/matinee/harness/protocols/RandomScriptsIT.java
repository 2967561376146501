package dev.matinee.harness.protocols;

import dev.matinee.core.hierarchy.BatchingPolicy;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The properties of the three protocols' random scripts with more histories than the quick tests have time for. */
class RandomScriptsIT {

    @Property(seed = "2", tries = 150)
    void directoriesConverge(@ForAll long seed, @ForAll boolean restarts) {
        new DirectoryRepairTest().directoriesConvergeAndTheClusterBecomesIdle(seed, restarts);
    }

    @Property(seed = "2", tries = 150)
    void intervalsNeverLeak(@ForAll long seed) {
        new IntervalSafetyTest().nothingIsHeldTwiceAndNothingLeaks(seed);
    }

    @Property(seed = "2", tries = 150)
    void theTreesReservationsEnd(@ForAll long seed, @ForAll BatchingPolicy.Multicast multicast) {
        new HierarchySafetyTest().everyRequestIsAnsweredAndEveryReservationEnds(seed, multicast);
    }
}
