package dev.matinee.node.serve;

import dev.matinee.node.disk.Slice;
import dev.matinee.node.http.Answer;
import dev.matinee.node.http.Ask;
import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Fields;
import dev.matinee.node.http.Head;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Optional;

/**
 * One request, until its answer begins. It settles which version to send, and has the source of the first bytes in hand
 * before it says anything, so that trouble up to then is a clean 502 or a fresh start and never a broken response.
 */
final class Exchange {
    /** Each try follows a change at the origin, or a fetch for another client that did not suit this one. */
    private static final int MAX_TRIES = 6;

    private static final int SHARED_TRIES = 3;

    private final Depot depot;
    private final Outlet outlet;
    private final Ask ask;
    private final Role role;
    private final Wish.Reach reach;
    private final long askedNanos = System.nanoTime();
    private Handling handling = Handling.HIT;
    private boolean collapsed;
    private int tries;

    Exchange(Depot depot, Outlet outlet, Ask ask, Role role) {
        this.depot = depot;
        this.outlet = outlet;
        this.ask = ask;
        this.role = role;
        this.reach = ask.isOnlyIfCached() ? Wish.Reach.CACHE : role.reach;
    }

    void start() {
        if (ask.mustPass()) {
            pass();
            return;
        }
        Slice slice = depot.sliceOf(ask, ask.firstByte());
        Optional<Head> known = depot.disk().headOf(slice);
        if (known.isPresent() && known.get().length() != Head.UNKNOWN && accepts(known.get())) {
            answer(known.get(), Optional.empty());
        } else {
            handling = known.isPresent() ? Handling.STALE : Handling.MISS;
            wishFor(slice, Optional.empty());
        }
    }

    private boolean accepts(Head head) {
        return ask.accepts(head) || (role == Role.PEER && ask.takesStale());
    }

    private void wishFor(Slice slice, Optional<Head> head) {
        if (++tries > MAX_TRIES) {
            pass();
            return;
        }
        Wish.Reach now = tries > SHARED_TRIES && reach != Wish.Reach.CACHE ? Wish.Reach.ORIGIN_ALONE : reach;
        outlet.await(
                depot.get(new Wish(ask, slice, head, now, outlet.loop()), askedNanos, role.teachesTheStore),
                this::onFound);
    }

    private void onFound(Found found) {
        if (found instanceof Found.Bytes bytes) {
            collapsed = bytes.collapsed();
            onSource(bytes.source());
        } else if (found instanceof Found.Confirmed confirmed) {
            handling = confirmed.byOrigin() ? Handling.REVALIDATED : Handling.HIT;
            answer(confirmed.head(), Optional.empty());
        } else if (found instanceof Found.Beyond) {
            wishFor(depot.sliceOf(ask, 0), Optional.empty());
        } else if (found instanceof Found.Unsuitable) {
            start();
        } else {
            pass();
        }
    }

    private void onSource(Source source) {
        if (source.kind() != Source.Kind.DISK && handling != Handling.STALE) {
            handling = source.kind() == Source.Kind.PEER ? Handling.PEER : Handling.MISS;
        }
        outlet.hold(source);
        if (collapsed && !source.head().isValidated()) {
            // If the disk takes none of it, only the client that fetched it can have the rest.
            outlet.await(source.awaitByte(source.range().from()), unused -> onFirstByte(source));
        } else {
            answerFrom(source);
        }
    }

    private void onFirstByte(Source source) {
        if (source.available() == source.range().from() && source.range().bytes() > 0) {
            pass();
        } else {
            answerFrom(source);
        }
    }

    private void answerFrom(Source source) {
        if (source.head().length() == Head.UNKNOWN
                && ask.needsLength()
                && source.head().isShareable()) {
            // Waiting for the end is the only way to answer as a hit would.
            outlet.await(source.awaitByte(Long.MAX_VALUE), unused -> answer(source.head(), Optional.of(source)));
        } else {
            answer(source.head(), Optional.of(source));
        }
    }

    private void answer(Head head, Optional<Source> source) {
        Answer answer = Answer.of(ask, head);
        ByteRange body = answer.body();
        boolean hasStart = body.bytes() == 0
                || source.filter(it -> it.range().from() <= body.from()
                                && body.from() < it.range().to())
                        .isPresent();
        boolean hasAll = body.bytes() == 0
                || (hasStart && body.to() <= source.orElseThrow().range().to());
        if (!hasAll && !head.isShareable()) {
            pass();
        } else if (!hasAll && (!head.isValidated() || ask.isOnlyIfCached()) && !depot.holdsAll(ask, head, body)) {
            fetchAnew(head);
        } else if (hasStart) {
            outlet.begin(answer.response(), handling, collapsed);
            new Body(depot, outlet, ask, role, head, body).send(source);
        } else {
            outlet.letGo();
            wishFor(depot.sliceOf(ask, head, body.from()), Optional.of(head));
        }
    }

    /** What is missing could not be known to fit the rest, or may not be fetched. */
    private void fetchAnew(Head head) {
        outlet.letGo();
        handling = Handling.MISS;
        if (ask.isOnlyIfCached()) {
            pass();
        } else {
            wishFor(depot.sliceOf(ask, head, 0), Optional.empty());
        }
    }

    /** Leaves the request to the origin, as it is. */
    private void pass() {
        outlet.letGo();
        if (role != Role.CLIENT || reach == Wish.Reach.CACHE) {
            outlet.refuse(HttpResponseStatus.GATEWAY_TIMEOUT, "not in the cache");
            return;
        }
        depot.counts().originRequests.increment();
        outlet.await(
                depot.connections()
                        .request(outlet.loop(), depot.settings().origin(), ask.method(), ask.target(), ask.passedOn()),
                upstream -> {
                    HttpResponse received = upstream.response();
                    outlet.hold(upstream);
                    outlet.begin(
                            new DefaultHttpResponse(
                                    HttpVersion.HTTP_1_1, received.status(), Fields.endToEnd(received.headers())),
                            Handling.BYPASS,
                            false);
                    new Relay(outlet, upstream, Source.Kind.ORIGIN, 0, new ByteRange(0, Long.MAX_VALUE))
                            .run(end -> outlet.finish(), broken -> outlet.abort());
                });
    }
}
