/**
 * The language of {@code matinee script}, in which a user decides every request, delivery, loss and fault, and gets a
 * transcript of what the servers do.
 *
 * <p>Read {@link ScriptSession} first, which takes one line at a time. {@link Verb} lists the commands, and
 * {@link CommandInterpreter} carries them out on a {@link ScriptedCluster}. That is the ordinary engine of virtual
 * time, so a fault means what it does in a scenario, but with a {@link ScriptExecutor} that keeps every message until a
 * command delivers it. The state machines themselves are behind a {@link StepRunner}, in this JVM or on real nodes.
 *
 * <p>{@link ScriptFile} plays a whole file, and compares or rewrites its transcript. A {@link ScriptJournal} lets the
 * servers on a standing cluster outlast the process that drives them.
 */
@Internal
@NullMarked
package dev.matinee.harness.script;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
