package dev.matinee.protocol.hierarchy;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Plan;
import dev.matinee.protocol.hierarchy.HierarchyMessage.PlanRequest;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Report;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.Timer;
import java.util.List;

/**
 * One server's side of planning. A server below the root asks the root for its part of the plan when it starts and at
 * each midnight, and repeats the request until the plan arrives. Under the rule {@code replan} it also reports to the
 * root at each review interval, and applies the revised plans that the root sends. With a trace there is no forecast
 * and so no plan, and the server keeps its copies from day to day.
 */
final class PlanClient {
    /** The timers that {@link PlanClient} handles. */
    sealed interface Due extends Timer {}

    /** A new day begins. */
    record Midnight() implements Due {}

    /** The root has not sent the plan in time. */
    record AskAgain() implements Due {}

    /** A review interval has ended, so the server must report to the root. */
    record ReportDue() implements Due {}

    /** The plan that the server follows, the end of the day that it is in, and whether it has asked for a new plan. */
    record SavedDay(long planMicros, long midnightMicros, boolean awaitingPlan) implements SavedItem {}

    /** How often the server has asked for its plan, and when its next report is due. */
    record SavedSchedule(int tries, long reportMicros) implements SavedItem {}

    private static final long NO_PLAN = -1;

    private final HierarchyDeployment deployment;
    private final Context context;
    private final ReplicaManager replicas;
    private final PlanUploader uploader;

    /** The {@code madeMicros} of the plan that this server follows, or {@link #NO_PLAN}. */
    private long planMicros = NO_PLAN;

    private boolean awaitingPlan;
    private int tries;

    // The times of the alarms that are set. A successor cannot work them out from its clock, because an alarm may have
    // fallen due during the move.
    private long midnightMicros = Long.MIN_VALUE;
    private long reportMicros;

    /** Whether this server has taken over a predecessor's timers, so that its start must set none. */
    private boolean hasMoved;

    PlanClient(HierarchyDeployment deployment, Context context, ReplicaManager replicas, PlanUploader uploader) {
        this.uploader = uploader;
        this.deployment = deployment;
        this.context = context;
        this.replicas = replicas;
    }

    void start() {
        if (hasMoved) {
            return;
        }
        if (awaitingPlan || context.nowMicros() >= midnightMicros) {
            beginDay();
        } else {
            resumeDay();
        }
        scheduleReport();
    }

    /**
     * Carries on after a warm restart on the same day. The server does not ask for the plan again, because applying it
     * would undo the day's reallocations. If the root has revised the plan meanwhile, the next report brings that.
     */
    private void resumeDay() {
        context.setAlarm(new Midnight(), midnightMicros);
        // The crash has ended the streams of dropped copies, for whose space planned copies may have been waiting.
        replicas.replicaStore().uploadPlanned();
    }

    void onTimer(Due due) {
        if (due instanceof Midnight) {
            beginDay();
        } else if (due instanceof AskAgain) {
            context.recovered(HierarchyRecovery.PLAN_ASKED_AGAIN);
            requestPlan();
        } else {
            context.send(HierarchyDeployment.ROOT, new Report(planMicros, replicas.takeUnreported()));
            scheduleReport();
        }
    }

    private void scheduleReport() {
        scheduleReportAt(deployment.nextReportMicros(context.nowMicros()));
    }

    private void scheduleReportAt(long atMicros) {
        reportMicros = atMicros;
        if (deployment.revisesPlans() && !context.self().equals(HierarchyDeployment.ROOT)) {
            context.setAlarm(new ReportDue(), atMicros);
        }
    }

    private void beginDay() {
        midnightMicros = (context.nowMicros() / Micros.DAY + 1) * Micros.DAY;
        context.setAlarm(new Midnight(), midnightMicros);
        if (deployment.planningInput().isEmpty() || context.self().equals(HierarchyDeployment.ROOT)) {
            replicas.carryOver();
        } else {
            awaitingPlan = true;
            tries = 0;
            requestPlan();
        }
    }

    private void requestPlan() {
        context.send(HierarchyDeployment.ROOT, new PlanRequest());
        tries++;
        awaitPlan();
    }

    private void awaitPlan() {
        context.setTimeout(new AskAgain(), deployment.network().backoffMicros(tries - 1));
    }

    /** Applies the plan if this server has asked for one, or else if it is a revision newer than the present plan. */
    void onPlan(Plan plan) {
        if (plan.madeMicros() > planMicros || awaitingPlan) {
            storeCopiesOf(plan);
            replicas.expectRequestsOf(plan.share());
            planMicros = plan.madeMicros();
            awaitingPlan = false;
            context.cancel(new AskAgain());
        }
    }

    /** The plan from the forecast is known in advance, so its copies are taken to be there when the day begins. */
    private void storeCopiesOf(Plan plan) {
        if (deployment.timedUploads() && plan.madeMicros() > 0) {
            uploader.follow(plan.share());
        } else {
            uploader.cancel();
            replicas.replicaStore().applyPlan(plan.share().copies(), !awaitingPlan);
        }
    }

    List<SavedItem> saveStore() {
        return List.of(new SavedDay(planMicros, midnightMicros, awaitingPlan));
    }

    List<SavedItem> handOver() {
        return List.of(new SavedSchedule(tries, reportMicros));
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedDay day) {
                planMicros = day.planMicros();
                midnightMicros = day.midnightMicros();
                awaitingPlan = day.awaitingPlan();
            } else if (item instanceof SavedSchedule schedule) {
                restoreTimers(schedule);
            }
        }
    }

    private void restoreTimers(SavedSchedule schedule) {
        hasMoved = true;
        tries = schedule.tries();
        context.setAlarm(new Midnight(), midnightMicros);
        scheduleReportAt(schedule.reportMicros());
        if (awaitingPlan) {
            awaitPlan();
        }
    }
}
