package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Catalog;
import dev.matinee.core.placement.Belief;
import dev.matinee.core.placement.Brief;
import dev.matinee.core.placement.Placement;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Plan;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Report;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;

/**
 * The root's planning. It plans from the forecast and, under our rule of reallocation, revises the plan whenever the
 * proxies' reports prove the forecast wrong.
 */
final class Scheduler {
    /** It is time to hold the plan against the reports. */
    record Review() implements Timer {}

    /** The other servers report on the interval, and a review waits this long for their messages. */
    private static final long REVIEW_DELAY_MICROS = 5 * Micros.SECOND;

    private final HierarchyDeployment settings;
    private final Context context;
    private final Brief brief;
    private final Belief belief;
    private Placement placement;
    /** Zero for the forecast's plan, even after a restart, so that it does not undo what the others have learned. */
    private long madeMicros;

    Scheduler(HierarchyDeployment settings, Context context, Brief brief) {
        this.settings = settings;
        this.context = context;
        this.brief = brief;
        this.belief = new Belief(brief.forecast().catalog().shares());
        this.placement = Placement.plan(brief);

        awaitReview();
    }

    private void awaitReview() {
        if (settings.revisesPlans()) {
            context.setAlarm(new Review(), settings.nextReportMicros(context.nowMicros()) + REVIEW_DELAY_MICROS);
        }
    }

    void sendPlan(ServerId to) {
        context.send(to, new Plan(madeMicros, placement.shares().get(to.index())));
    }

    void onReport(ServerId from, Report report) {
        report.requests().forEach(requests -> belief.observe(Catalog.rankOf(requests.video()), requests.count()));
        // A plan is sent once. This is how a server that missed it catches up.
        if (report.planMicros() < madeMicros) {
            sendPlan(from);
        }
    }

    void review() {
        if (belief.review(settings.reviewIntervalMicros())) {
            placement = placement.revise(brief, belief.shares());
            madeMicros = context.nowMicros();
            context.count(Accounts.REVISIONS);
            settings.servers().stream().skip(1).forEach(this::sendPlan);
        }
        awaitReview();
    }
}
