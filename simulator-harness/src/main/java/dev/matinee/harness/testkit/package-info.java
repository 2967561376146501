/**
 * Tests for your own protocol or store policy. They throw {@link AssertionError}, and so work with any test framework.
 * Matinee's own protocols and stores are tested with the same two classes.
 *
 * <p>{@link ScriptRunner} plays the scripts of {@code matinee script}, from a file or one command at a time.
 * {@link StoreContract} checks what every store must do.
 */
@NullMarked
package dev.matinee.harness.testkit;

import org.jspecify.annotations.NullMarked;
