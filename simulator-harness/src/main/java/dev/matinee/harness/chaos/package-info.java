/**
 * Randomised fault testing by deterministic simulation, for {@code matinee chaos}. Each seed gives one short run in
 * virtual time under random faults, so the seed is enough to reproduce a failure.
 *
 * <p>Read {@link ChaosRunner} first. For each seed it builds a {@link ChaosCase}, whose script comes from
 * {@link FaultGenerator}, and runs the case with every step audited. A {@link FaultAimer} may then add a fault to a
 * second run. {@link CaseShrinker} reduces a failing case to a small scenario that {@code matinee run} accepts.
 */
@Internal
@NullMarked
package dev.matinee.harness.chaos;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
