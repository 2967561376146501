/**
 * The fault script of a scenario: which servers join or leave, which JVMs crash, pause or are partitioned, how the
 * links degrade, and when. This package only describes the faults. Each runtime applies them in its own way.
 *
 * <p>Read {@link ScriptStep} first for the kinds of step, and then {@link FaultScript}, which parses a script with
 * {@link StepReader} and checks it with {@link ScriptValidator}. Most faults strike a whole JVM, and
 * {@link JvmAssignment} says which servers share one. {@link FaultState} tracks the faults that are in force, for the
 * validator and the runtimes alike. {@link DetectionDelays} says how long a failure goes unnoticed, and
 * {@link MoveDelays} how long a planned change takes in virtual time.
 */
@Internal
@NullMarked
package dev.matinee.harness.faults;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
