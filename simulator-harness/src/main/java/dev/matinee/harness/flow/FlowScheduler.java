package dev.matinee.harness.flow;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs flows on a clock. It has the rates worked out again once for each moment at which flows start or stop, and keeps
 * one event on the clock, for the flow that will be done first.
 */
public final class FlowScheduler {
    /** Rounding can leave a flow that is due this far short of its end. */
    private static final double ROUNDING_BYTES = 1e-3;
    /** Rounding can make a flow that ends on a whole microsecond seem to need this much longer. */
    private static final double ROUNDING_MICROS = 1e-6;
    /** A later time could overflow the clock. It is about 30,000 years. */
    private static final double MAX_MICROS = 1e18;

    private final EventQueue clock;
    private final FairShareSolver solver;
    private final Map<FlowLinks, FlowRoute> routes = new HashMap<>();
    private EventQueue.@Nullable Event nextEvent;
    /** Whether flows have started or stopped at this moment, and the rates have yet to be worked out. */
    private boolean ratesAreStale;

    private long lastSequence;
    private long runningFlows;

    /** The capacities are in bits a second, by link. */
    public FlowScheduler(EventQueue clock, long[] capacities) {
        this.clock = clock;
        this.solver = new FairShareSolver(Arrays.stream(capacities)
                .mapToDouble(bits -> (double) bits / Byte.SIZE / Micros.SECOND)
                .toArray());
    }

    /** Starts a flow over the links that limit it. */
    public LinkFlow start(FlowLinks links, long bytes, FlowListener listener) {
        runningFlows++;
        if (links.isEmpty()) {
            LinkFlow flow = new LinkFlow(null, bytes, 0, ++lastSequence, listener);
            clock.at(clock.nowMicros(), () -> finish(flow));
            return flow;
        }

        FlowRoute route = routes.computeIfAbsent(links, key -> new FlowRoute(key, ++lastSequence));
        LinkFlow flow = new LinkFlow(
                route, bytes, route.servedBytes(clock.nowMicros()) + (double) bytes, ++lastSequence, listener);
        solver.add(flow, route, clock.nowMicros());
        markRatesStale();
        return flow;
    }

    /** Returns how many whole bytes a flow has moved, provided that it is running or done. */
    public long movedBytes(LinkFlow flow) {
        if (flow.done || flow.route == null) {
            return flow.done ? flow.bytes : 0;
        }
        double left = flow.doneAtBytes - flow.route.servedBytes(clock.nowMicros());
        return Math.max(0, Math.min(flow.bytes, flow.bytes - (long) Math.ceil(left - ROUNDING_BYTES)));
    }

    /** Returns a running flow's rate, as of the last moment at which rates were worked out. */
    double bitsPerSecond(LinkFlow flow) {
        return flow.route == null
                ? Double.POSITIVE_INFINITY
                : requireNonNull(flow.route.group).bytesPerMicro() * Byte.SIZE * Micros.SECOND;
    }

    /** Stops a flow, unless it has stopped or is done. */
    public void stop(LinkFlow flow) {
        if (flow.stopped) {
            return;
        }
        flow.stopped = true;
        runningFlows--;
        if (flow.route != null) {
            solver.remove(flow, flow.route, clock.nowMicros());
            if (flow.route.flows().isEmpty()) {
                routes.remove(flow.route.key);
            }
            markRatesStale();
        }
    }

    public boolean isIdle() {
        return runningFlows == 0;
    }

    private void finish(LinkFlow flow) {
        if (!flow.stopped) {
            stop(flow);
            flow.done = true;
            flow.listener.onDone();
        }
    }

    private void markRatesStale() {
        if (!ratesAreStale) {
            ratesAreStale = true;
            if (nextEvent != null) {
                nextEvent.cancel();
            }
            nextEvent = clock.at(clock.nowMicros(), this::updateRates);
        }
    }

    private void updateRates() {
        ratesAreStale = false;
        // The event belongs to all the flows, and not to the request that happened to change their rates.
        clock.setCause(0);
        solver.solve(clock.nowMicros()).ifPresent(next -> {
            if (next.afterMicros() + (double) clock.nowMicros() > MAX_MICROS) {
                throw new BadInputException("at these bandwidths, a transfer would take longer than can be counted");
            }
            long afterMicros = (long) Math.ceil(next.afterMicros() - ROUNDING_MICROS);
            nextEvent = clock.at(clock.nowMicros() + afterMicros, () -> finishDueFlows(next.route()));
        });
        for (FairShareSolver.SlowBranch slow : solver.slowBranches()) {
            List.copyOf(slow.route().flows()).stream()
                    .filter(flow -> !flow.stopped)
                    .forEach(flow -> flow.listener.onSlowBranch(slow.link()));
        }
    }

    private void finishDueFlows(FlowRoute route) {
        ratesAreStale = true;
        do {
            finish(route.flows().first());
        } while (!route.flows().isEmpty()
                && movedBytes(route.flows().first()) == route.flows().first().bytes);
        updateRates();
    }
}
