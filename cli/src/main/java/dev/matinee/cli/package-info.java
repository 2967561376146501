/**
 * The command line. It parses arguments with picocli, calls the other modules and prints their results.
 *
 * <p>Read {@link Matinee} first: it lists the commands and turns exceptions into messages and exit statuses. Each
 * command is a class whose name ends in {@code Command}. Options that several commands share are picocli mixins, such
 * as {@link ScenarioOptions}, {@link StudyOptions} and {@link LiveOptions}. Most options only override a key of the
 * scenario, so a value is checked in the same way wherever it was given, and an error names the option that it came
 * from.
 *
 * <p>{@link ScenarioRunner} does the work of {@code run} and {@code replay}. For {@code serve}, {@code ProxyRunner}
 * runs one proxy in this JVM, and {@link ProxySupervisor} runs several in child JVMs.
 *
 * <p>{@link CommandConsole} prints results on standard output and notes on standard error, and {@link ResultConsole}
 * adds the {@code --json} option to it. {@link OutputFile} opens the file of {@code --log}, and refuses to overwrite a
 * file of another kind.
 */
@Internal
@NullMarked
package dev.matinee.cli;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
