package dev.matinee.protocol.hierarchy;

import dev.matinee.core.revenue.Resources;
import dev.matinee.protocol.claim.Mailroom;
import dev.matinee.protocol.claim.Revocations;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Plan;
import dev.matinee.protocol.hierarchy.HierarchyMessage.PlanRequest;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Reject;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Release;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Revoked;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Seek;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Started;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A server of the tree in Zhou, Xu, Burchard and Lüling, "A Video Replacement Policy based on Revenue to Cost Ratio in
 * a Multicast TV-Anytime System". Only a proxy has clients, and only the root plans.
 *
 * <p>Where the paper is silent: a batch belongs to one proxy, so streams are not shared between proxies; a copy is
 * made from a stream that passes, at that stream's bit rate; and uploads of the plan take no bandwidth.
 */
final class Station implements Server {
    private final Library library;
    private final Reservations reservations;
    private final Screenings screenings;
    private final Relay relay;
    private final Lobby lobby;
    private final Days days;

    /** Only at the root, and only with a forecast. */
    private final Optional<Scheduler> scheduler;

    /** A proxy is the first server on its own streams' paths, and so talks to itself. */
    private final Mailroom<HierarchyMessage> mail;

    Station(HierarchyDeployment settings, Context context) {
        this.mail = new Mailroom<>(context, this::handle);
        Resources resources = new Resources(settings.vertex(context.self()).limits(), settings.bufferMicros(), context);
        this.library = new Library(settings, context, resources);
        this.reservations = new Reservations(context, settings.network(), resources, library.shelf());
        Set<ServerId> ancestorsUp = new HashSet<>();
        this.screenings = new Screenings(settings, context, mail::post, Collections.unmodifiableSet(ancestorsUp));
        this.relay =
                new Relay(settings, context, mail::post, library, reservations, ancestorsUp, screenings::onGranted);
        this.lobby = new Lobby(settings, context, library, screenings::start);
        this.days = new Days(settings, context, library);
        this.scheduler = settings.brief()
                .filter(brief -> context.self().equals(HierarchyDeployment.ROOT))
                .map(brief -> new Scheduler(settings, context, brief));
    }

    @Override
    public void onStart(List<ServerId> others) {
        others.forEach(other -> relay.onMembership(other, true));
        days.start();
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof ClientMessage.Request request) {
            lobby.onRequest(request);
        } else if (message instanceof ClientMessage.Close close) {
            screenings.onClose(close.requestId());
        }
        mail.deliverOwn();
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        handle(from, message);
        mail.deliverOwn();
    }

    private void handle(ServerId from, Message message) {
        if (message instanceof Seek seek) {
            relay.onSeek(seek);
        } else if (message instanceof Grant grant) {
            relay.onGrant(grant);
        } else if (message instanceof Reject reject) {
            screenings.onRejected(reject.claim());
        } else if (message instanceof Started started) {
            reservations.passing(started.claim()).ifPresent(library::onPassing);
        } else if (message instanceof Release release) {
            reservations.release(release.claim());
        } else if (message instanceof Revoked revoked) {
            screenings.onRevoked(from, revoked.claim());
        } else if (message instanceof PlanRequest) {
            scheduler.orElseThrow().sendPlan(from);
        } else if (message instanceof HierarchyMessage.Report report) {
            scheduler.orElseThrow().onReport(from, report);
        } else if (message instanceof Plan plan) {
            days.onPlan(plan);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof Lobby.BatchDue due) {
            lobby.onDue(due);
        } else if (timer instanceof Lobby.GiveUp viewer) {
            lobby.onGiveUp(viewer);
        } else if (timer instanceof Screenings.StreamEnd end) {
            screenings.onEnd(end.claim());
        } else if (timer instanceof Screenings.SeekTimeout timeout) {
            screenings.onTimeout(timeout.claim());
        } else if (timer instanceof Reservations.Expiry expiry) {
            reservations.onExpiry(expiry.claim());
        } else if (timer instanceof Revocations.Remind reminder) {
            reservations.revocations().remind(reminder.claim());
        } else if (timer instanceof Days.Due due) {
            days.onTimer(due);
        } else if (timer instanceof Scheduler.Review) {
            scheduler.orElseThrow().review();
        }
        mail.deliverOwn();
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        relay.onMembership(server, up);
        reservations.onMembership(server, up);
        if (!up) {
            screenings.onDown(server);
        }
        mail.deliverOwn();
    }

    Reservations reservations() {
        return reservations;
    }

    Screenings screenings() {
        return screenings;
    }
}
