package dev.matinee.core.policy.twophase;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.List;

/**
 * The settings of {@link TwoPhaseStore}, and its metrics.
 *
 * @param predict whether to use the paper's predict mode, in which a video that fails phase one may still enter phase
 *     two
 * @param periodMicros how often request counts are halved
 */
public record TwoPhasePolicy(PhaseOne phaseOne, boolean predict, long periodMicros) implements StorePolicy {
    /** The records in which a two-phase store is saved. */
    public static final List<Class<?>> SAVED_TYPES = List.of(
            PopularityCounts.CachedVideo.class,
            PopularityCounts.UncachedVideo.class,
            AgingSchedule.SavedSchedule.class);

    static final Counter KNAPSACKS = new Counter("knapsacks");
    static final Counter INEXACT_KNAPSACKS = new Counter("knapsacks_inexact");

    /** The test in phase one. The paper's prose and its pseudo-code disagree, so both are offered. */
    public enum PhaseOne {
        /** As in the prose: the missed video must have more requests than at least one cached video. */
        SOME,
        /**
         * As in the pseudo-code: it must have more requests than every cached video, so the contents hardly ever
         * change.
         */
        EVERY
    }

    public static TwoPhasePolicy read(Settings settings) {
        Setting period = settings.get("store.two-phase.period");
        if (period.as(Unit.MICROS) < Micros.SECOND) {
            throw period.expected("a second or more");
        }
        return new TwoPhasePolicy(
                settings.get("store.two-phase.phase-one").asChoice(PhaseOne.class),
                settings.get("store.two-phase.predict").asBoolean(),
                period.as(Unit.MICROS));
    }

    @Override
    public Store create(StoreContext context) {
        return new TwoPhaseStore(this, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        metrics.putCount(KNAPSACKS.name(), measurements.total(KNAPSACKS));
        metrics.putCount(INEXACT_KNAPSACKS.name(), measurements.total(INEXACT_KNAPSACKS));
    }
}
