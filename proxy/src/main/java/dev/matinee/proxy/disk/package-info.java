/**
 * Stores slices of responses on disk, one to a file, and finds them again after a restart.
 *
 * <p>Read {@link DiskCache} first. It carries out the store's decisions on what to keep. {@link CacheFolder} locks the
 * folder and names the files, {@link SliceFile} is the format of one file, and {@link SliceIndex} holds in memory what
 * is on disk. A download is written to a {@link TempFile}, and is then stored under its {@link SliceKey}.
 * {@link PurgeFile} records the purges that the cache has been through, and {@link DiskHealth} the writes that fail.
 */
@Internal
@NullMarked
package dev.matinee.proxy.disk;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
