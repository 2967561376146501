/**
 * The protocol {@code directory}: a flat group of caching proxies, each of which looks for a video at its peers before
 * it goes to the origin. It follows Wang, Lin, Huang and Chen, "An Effective Data Replacement Scheme within Video Proxy
 * for VOD System", who take the directory scheme from Chang, Yu, Wang and Po, "An Efficient Cache Coherence Protocol
 * for Cooperative WWW Caching".
 *
 * <p>Read {@link DirectoryProxy} first. It offers each request to its store, and on a miss asks its lookup for a peer.
 * If the store has admitted the video, {@link FetchCoordinator} gets it from that peer or from the origin, and keeps an
 * {@link ActiveFetch} in its {@link FetchTable} meanwhile. Otherwise the client is sent there. {@link SourceFinder}
 * asks the peers, with a {@link ClaimArbiter} for simultaneous misses, and {@link PeerLender} answers them.
 * {@link ProxyStore} knows which of the store's bytes have arrived. {@link PooledPlacement} optionally makes the store
 * value a video less if a peer has a copy, on a map as a {@link DistanceValuer} says. {@link DirectoryDeployment} holds
 * the settings, and {@link FetchRecovery} names the counters of fetches whose source failed.
 *
 * <p>Three packages lie below this one. {@code directory.lookup} has the ways to find a peer's copy, and it uses
 * {@code directory.sync}, which keeps each server's index of its peers up to date. {@code directory.purge} takes a
 * purge to every proxy.
 */
@Internal
@NullMarked
package dev.matinee.protocol.directory;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
