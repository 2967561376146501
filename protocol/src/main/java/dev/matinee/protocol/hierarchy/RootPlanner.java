package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.VideoCatalog;
import dev.matinee.core.hierarchy.Placement;
import dev.matinee.core.hierarchy.PlanningInput;
import dev.matinee.core.hierarchy.PopularityEstimator;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Plan;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Report;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The root's side of planning. It plans the placement of copies from the forecast, and sends each server its part on
 * request. Under the rule {@code replan}, which is not in the paper, it also revises the plan whenever the proxies'
 * reports show that the popularity of the videos is not what the plan assumed.
 */
final class RootPlanner {
    /** It is time to test the plan's assumed popularity against the reported requests. */
    record Review() implements Timer {}

    /** When the plan was last revised, or zero if it is the plan from the forecast. */
    record SavedRevision(long madeMicros) implements SavedItem {}

    /** What the {@link PopularityEstimator} knows of the video with this rank. */
    record SavedEstimate(int rank, double count, double share) implements SavedItem {}

    /** When the next review is due. It may fall due during a move, so a successor cannot work it out from its clock. */
    record SavedReview(long atMicros) implements SavedItem {}

    private static final long NO_REVIEW = -1;

    /** The servers report at the end of each review interval, and the review waits this long for their messages. */
    private static final long REVIEW_DELAY_MICROS = 5 * Micros.SECOND;

    private final HierarchyDeployment deployment;
    private final Context context;
    private final PlanningInput planningInput;
    private final PopularityEstimator estimator;

    /** Null until it is restored or the server starts. Planning is slow, and a successor has no need of it. */
    private @Nullable Placement placement;

    /** The time of the alarm that is set, or {@link #NO_REVIEW}. */
    private long reviewMicros = NO_REVIEW;

    /**
     * The media time of the latest revision. It is zero for the plan from the forecast, even after a cold restart of
     * the root, so that this plan is not sent out as a revision of a better one that the other servers already follow.
     */
    private long madeMicros;

    RootPlanner(HierarchyDeployment deployment, Context context, PlanningInput planningInput) {
        this.deployment = deployment;
        this.context = context;
        this.planningInput = planningInput;
        this.estimator =
                new PopularityEstimator(planningInput.forecast().catalog().shares());
    }

    /** Makes the first plan and schedules the first review, unless a predecessor has passed them on. */
    void start() {
        if (placement == null) {
            placement = Placement.plan(planningInput);
        }
        if (reviewMicros == NO_REVIEW) {
            scheduleReview();
        }
    }

    private void scheduleReview() {
        if (deployment.revisesPlans()) {
            scheduleReviewAt(deployment.nextReportMicros(context.nowMicros()) + REVIEW_DELAY_MICROS);
        }
    }

    private void scheduleReviewAt(long atMicros) {
        reviewMicros = atMicros;
        context.setAlarm(new Review(), atMicros);
    }

    void sendPlan(ServerId to) {
        context.send(
                to, new Plan(madeMicros, requireNonNull(placement).byServer().get(to.index())));
    }

    void onReport(ServerId from, Report report) {
        report.requests()
                .forEach(requests -> estimator.observe(VideoCatalog.rankOf(requests.video()), requests.count()));
        // A revised plan is sent only once. A server that missed it reports an older plan, and gets it again here.
        if (report.planMicros() < madeMicros) {
            sendPlan(from);
        }
    }

    void review() {
        if (estimator.review(deployment.reviewIntervalMicros())) {
            placement = requireNonNull(placement).revise(planningInput, estimator.shares());
            madeMicros = context.nowMicros();
            context.count(HierarchyMetrics.REVISIONS);
            // The first server is the root itself.
            deployment.servers().stream().skip(1).forEach(this::sendPlan);
        }
        scheduleReview();
    }

    List<SavedItem> saveStore() {
        List<SavedItem> items = new ArrayList<>(PlacementSaver.save(requireNonNull(placement)));
        items.add(new SavedRevision(madeMicros));
        double[] shares = estimator.shares();
        for (int rank = 0; rank < shares.length; rank++) {
            items.add(new SavedEstimate(rank, estimator.countOf(rank), shares[rank]));
        }
        return items;
    }

    List<SavedItem> handOver() {
        return reviewMicros == NO_REVIEW ? List.of() : List.of(new SavedReview(reviewMicros));
    }

    void restore(List<SavedItem> items) {
        placement = PlacementSaver.restore(items);
        for (SavedItem item : items) {
            if (item instanceof SavedRevision revision) {
                madeMicros = revision.madeMicros();
            } else if (item instanceof SavedEstimate estimate) {
                estimator.restore(estimate.rank(), estimate.count(), estimate.share());
            } else if (item instanceof SavedReview review) {
                scheduleReviewAt(review.atMicros());
            }
        }
    }
}
