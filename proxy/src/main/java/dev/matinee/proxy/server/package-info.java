/**
 * The caching HTTP proxy that {@code matinee serve} puts in front of a real origin. The proxy only moves bytes. The
 * same directory protocol and store as in a simulation, running in an actor, decide which peer to ask and what to keep.
 * To them, each slice (an aligned part of a response) is a video.
 *
 * <p>Read {@link ServingProxy} first, which creates and connects the parts, and then {@link RequestHandler}. Classes
 * that are named below without a link are in {@code proxy.cache}, {@code proxy.http}, {@code proxy.disk} or
 * {@code proxy.upstream}.
 *
 * <h2>A hit</h2>
 *
 * <ol>
 *   <li>{@link HttpListener} accepts the connection. {@link ClientConnection} takes its next request and creates a
 *       {@link ResponseWriter}. {@link RequestRouter} parses it into a {@code CacheRequest}, and starts a
 *       {@link RequestHandler}.
 *   <li>The handler asks {@code SliceCache} for the cached {@code ResponseMeta}. That is fresh, so the handler pins its
 *       version, and {@code ResponsePlan} determines the status, the header and the bytes to send.
 *   <li>{@code SliceCache} opens the first slice in {@code DiskCache}, and {@code SliceWriter} reports the access to
 *       the store without waiting.
 *   <li>The handler writes the header. {@link BodyStreamer} sends the slice through the writer, and then requests each
 *       further slice in the same way.
 * </ol>
 *
 * <p>All of this runs on the connection's event loop, except when a slice's checksum is due to be verified.
 *
 * <h2>A miss</h2>
 *
 * <ol>
 *   <li>The handler finds no fresh metadata, and requests the first slice with no version pinned.
 *   <li>{@code SliceCache} joins a {@code CollapsedFetch} that it finds in the {@code FetchRegistry}, or starts one.
 *   <li>{@code UpstreamFetch} asks the actor which peer holds the slice. Through {@code UpstreamClient} it requests
 *       the slice from that peer, or from the origin if there is no peer or the peer fails.
 *   <li>When the header arrives, {@code FetchStorage} creates a temporary file and reports the access to the store.
 *       {@code CacheFill} starts to write the body to that file.
 *   <li>The handler pins the version that has arrived and writes the header. {@link BodyStreamer} sends from the
 *       growing file. Each further slice is a hit or a miss of its own, which {@link ReadAheadWindow} may request
 *       before its turn.
 *   <li>When the download ends, {@code SliceWriter} waits for the store's decision and {@code DiskCache} renames the
 *       file to a slice, if the store wants it. {@code FetchReaders} has the file closed after the last reader.
 * </ol>
 *
 * <p>A request that may not use the cache goes to the {@link OriginForwarder}, with any {@link RequestBody}, and
 * {@link PassThrough} copies the response. Peers' requests arrive at a second listener and take the same path, within
 * the limits of their {@link ListenerRole}.
 *
 * <p>{@link ServeOptions} is what the command line gives a proxy, and {@link ServeSettings} is the origin and the
 * {@code serve} keys, parsed from that with the help of {@link ServeFiles}. {@link ProxyCounters} counts one listener's
 * responses, by {@link CacheStatus}, and its bytes. {@link ProxyMetrics} shows those counts and others on the
 * {@code /metrics} page. {@link PurgeEndpoint} takes purges on the same port.
 *
 * <p>{@link ProxyRunner} runs one proxy as the work of a whole process.
 */
@Internal
@NullMarked
package dev.matinee.proxy.server;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
