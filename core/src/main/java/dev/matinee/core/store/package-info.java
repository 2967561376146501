/**
 * The interface of a cache's admission and replacement policy. Read {@link Store} first.
 *
 * <p>A store is the bookkeeping of one proxy's cache. It decides which videos are held, and how much of each, but it
 * holds no video data and sends no messages. A store comes about in three steps:
 *
 * <ol>
 *   <li>The setting {@code store.policy} selects a built-in policy or a {@link StoreProvider}, which reads its own
 *       settings and returns a {@link StorePolicy}.
 *   <li>Each proxy calls {@link StorePolicy#create} with its own {@link StoreContext}, which supplies the capacity,
 *       random numbers and a metrics sink.
 *   <li>The proxy passes each request to the store as an {@link Access}. The store returns how many bytes were hits,
 *       and announces each insertion and eviction to its context as a {@link Holding}. A protocol uses these
 *       announcements to tell peers what the proxy holds.
 * </ol>
 *
 * <p>To add a policy, implement {@link Store} and {@link StoreProvider}, and list the provider in
 * {@code META-INF/services/dev.matinee.core.store.StoreProvider}. {@code RandomStore} in the {@code examples} project
 * is a complete example.
 *
 * <p>The other types here are internal. A {@link RestorableStore} can be saved as a list of {@link StoreEntry} records
 * and rebuilt from it, when its server moves or restarts. A {@link ClairvoyantStore} is told future requests, for an
 * offline policy such as Belady's. {@link StorePolicyResolver} lets {@link StorePolicy#read} reach the registry of
 * policies in {@code core.policy} without a package cycle.
 */
@NullMarked
package dev.matinee.core.store;

import org.jspecify.annotations.NullMarked;
