package dev.matinee.proxy.upstream;

import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Looks host names up on threads of its own. The JDK's look-up blocks, and on an event loop a slow one would hold up
 * every client of that loop. Requests that need the same name at the same time share one look-up.
 */
final class HostResolver {
    /** Finds the addresses of a name, and may block. */
    interface Lookup {
        InetAddress[] addressesOf(String host) throws UnknownHostException;
    }

    private final Lookup lookup;
    private final ExecutorService threads = Executors.newCachedThreadPool(new DefaultThreadFactory("resolver", true));
    private final Map<String, CompletableFuture<List<InetAddress>>> underWay = new ConcurrentHashMap<>();

    HostResolver(Lookup lookup) {
        this.lookup = lookup;
    }

    /** Returns the host's addresses, which for a numeric one are known at once. The future completes on any thread. */
    CompletableFuture<List<InetAddress>> resolve(String host) {
        InetAddress numeric = NetUtil.createInetAddressFromIpAddressString(host);
        if (numeric != null) {
            return CompletableFuture.completedFuture(List.of(numeric));
        }
        // The caller gets a copy, so that its time-out does not fail the others.
        return underWay.computeIfAbsent(host, name -> CompletableFuture.supplyAsync(() -> lookUp(name), threads))
                .copy();
    }

    private List<InetAddress> lookUp(String host) {
        try {
            return List.of(lookup.addressesOf(host));
        } catch (UnknownHostException e) {
            throw new UncheckedIOException(e);
        } finally {
            underWay.keySet().remove(host);
        }
    }
}
