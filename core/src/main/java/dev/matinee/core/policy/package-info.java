/**
 * Maps each value of {@code store.policy} to its implementation. {@link StorePolicyRegistry} lists the built-in
 * policies, and {@link ExtensionLoader} adds those from other jars.
 *
 * <p>The built-in stores are in the subpackages: {@code classic} for the well-known whole-video policies such as LRU,
 * {@code twophase} for the default policy, {@code segment} for stores that keep prefixes of videos, and
 * {@code diskarray} for a store that is limited by disk bandwidth.
 *
 * <p>Every built-in store except Belady's is a {@code RestorableStore}. Each part of a store appends its own records to
 * one list in {@code saveTo}, and selects them by class in {@code restore}. The contents of a hash map are saved in
 * order of video id, so that the list does not depend on the layout of a hash table. A new record must be added to its
 * package's list, from which {@link StorePolicyRegistry#SAVED_TYPES} is built.
 */
@Internal
@NullMarked
package dev.matinee.core.policy;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
