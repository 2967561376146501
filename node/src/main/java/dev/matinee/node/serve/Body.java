package dev.matinee.node.serve;

import dev.matinee.node.http.Ask;
import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import dev.matinee.node.upstream.Upstream;
import java.util.List;
import java.util.Optional;

/**
 * Sends the bytes of one version, source after source. The next is asked for only when the client has taken the last,
 * so a slow client slows the fetching and one that leaves ends it.
 */
final class Body {
    private static final List<Wish.Reach> AFTER_FAILURES =
            List.of(Wish.Reach.ORIGIN, Wish.Reach.ORIGIN_ALONE, Wish.Reach.ORIGIN_ALONE);

    private final Depot depot;
    private final Outlet outlet;
    private final Ask ask;
    private final Role role;
    private Head head;
    private long position;
    private long end;
    private int failures;

    Body(Depot depot, Outlet outlet, Ask ask, Role role, Head head, ByteRange bytes) {
        this.depot = depot;
        this.outlet = outlet;
        this.ask = ask;
        this.role = role;
        this.head = head;
        this.position = bytes.from();
        this.end = bytes.to();
    }

    void send(Optional<Source> first) {
        first.ifPresentOrElse(this::sendFrom, outlet::finish);
    }

    private void sendFrom(Source source) {
        // Read first: once it is over, neither its length nor what it has will change.
        boolean over = source.isOver();
        if (head.length() == Head.UNKNOWN && source.head().length() != Head.UNKNOWN) {
            head = source.head();
            end = Math.min(end, head.length());
        }
        long to = Math.min(end, source.available());
        if (position >= Math.min(end, source.range().to())) {
            goOn();
        } else if (position < to) {
            outlet.send(source, new ByteRange(position, to), sent -> {
                advanceTo(position + sent);
                sendFrom(source);
            });
        } else if (over) {
            source.takeOver().ifPresentOrElse(upstream -> relay(source, upstream), this::retry);
        } else {
            outlet.await(source.awaitByte(position), unused -> sendFrom(source));
        }
    }

    private void relay(Source source, Upstream upstream) {
        outlet.hold(upstream);
        long to = Math.min(end, source.range().to());
        new Relay(outlet, upstream, source.kind(), source.available(), new ByteRange(position, to))
                .run(
                        reached -> {
                            advanceTo(reached);
                            end = to == Long.MAX_VALUE ? position : end;
                            if (position >= Math.min(end, to)) {
                                goOn();
                            } else {
                                retry();
                            }
                        },
                        reached -> {
                            advanceTo(reached);
                            retry();
                        });
    }

    private void advanceTo(long reached) {
        if (reached > position) {
            position = reached;
            failures = 0;
        }
    }

    private void goOn() {
        if (position >= end) {
            outlet.finish();
        } else {
            wishFor(ask.isOnlyIfCached() ? Wish.Reach.CACHE : role.reach);
        }
    }

    /** A source has broken off. The rest comes from the origin, if it can be known to be of the same version. */
    private void retry() {
        if (failures == AFTER_FAILURES.size() || !head.isValidated() || !head.isShareable() || role != Role.CLIENT) {
            outlet.abort();
        } else {
            wishFor(AFTER_FAILURES.get(failures++));
        }
    }

    private void wishFor(Wish.Reach reach) {
        outlet.letGo();
        Wish wish = new Wish(ask, depot.sliceOf(ask, head, position), Optional.of(head), reach, outlet.loop());
        outlet.await(depot.get(wish, System.nanoTime(), role.teachesTheStore), this::onFound);
    }

    private void onFound(Found found) {
        if (found instanceof Found.Confirmed confirmed
                && confirmed.head().hasSameBytesAs(head)
                && !confirmed.byOrigin()) {
            head = confirmed.head();
            end = Math.min(end, head.length());
            goOn();
            return;
        }
        if (!(found instanceof Found.Bytes bytes)) {
            retry();
            return;
        }
        Source source = bytes.source();
        outlet.hold(source);
        if (source.head().status() != 200 || !source.head().hasSameBytesAs(head)) {
            outlet.abort();
        } else {
            sendFrom(source);
        }
    }
}
