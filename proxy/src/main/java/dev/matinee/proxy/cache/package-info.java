/**
 * Gets the bytes of one slice from the disk, a peer or the origin, and collapses concurrent misses into one fetch.
 *
 * <p>Read {@link SliceCache} first. It answers a {@link SliceRequest} with a {@link LookupResult}, which usually
 * carries a {@link SliceSource} to read from. {@link SliceLayout} maps requests to slices. Once the proxy has chosen
 * which version of a response a client gets, that version is <em>pinned</em>: every further slice must belong to it.
 *
 * <p>A miss goes through the {@link FetchDispatcher} to the proxy's state machine, to which {@link SliceVideos}
 * describes the slice. Each fetch that the state machine opens is a {@link CollapsedFetch}, which reports to a
 * {@link FetchListener} and which {@link FetchFactory} assembles from three parts. {@link UpstreamFetch} makes the
 * request, {@link FetchStorage} puts the result on disk, and {@link FetchReaders} counts the readers. The body is
 * downloaded by a {@link CacheFill} into a temporary file, which clients read while it grows. Each of them reads
 * through its own {@link ReaderHandle}. On a hit, the source is a {@link StoredSlice} instead.
 *
 * <p>{@link CachePurger} carries out purges. {@link BodySplitter} lets clients share a response that no file has room
 * for.
 *
 * <p>Under CARP, a request may be redirected instead, and the {@link RedirectFollower} then fetches from the owner.
 *
 * <p>All fetches share the {@link FetchRegistry}, where peers find the bytes that are arriving, the
 * {@link SpoolBudget}, which limits the temporary files of responses that arrive whole, and the {@link SliceWriter},
 * which commits slices. {@link FutureCallbacks} attaches callbacks to futures so that no exception is lost.
 */
@Internal
@NullMarked
package dev.matinee.proxy.cache;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
