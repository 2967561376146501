package dev.matinee.harness.study;

import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.DaemonThreads;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.engine.SimulatedRuntime;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.replay.ReplayEngine;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.trace.Trace;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Executes the runs of a study on a pool of threads. The results do not depend on the number of threads.
 *
 * <p>Most runs go through {@link RunDriver}. Runs that only replay a trace through a single store go through the faster
 * {@link ReplayEngine} instead, which serves all runs of the same trace from one pass over it.
 *
 * <p>Progress is reported as a share from 0 to 1 of the current batch of seeds.
 */
public final class StudyRunner {
    /** Supplies the listeners for the first run of each point, such as those that collect details for a report. */
    @FunctionalInterface
    public interface ListenerFactory {
        List<RunListener> of(int point, Scenario scenario);
    }

    private static final long POLL_MILLIS = 100;

    private final ClusterRuntime.Factory runtimes;
    private final int threads;
    private final Optional<ListenerFactory> listenerFactory;
    private final boolean virtualTime;

    /** Creates a runner for virtual time, with no listeners. */
    public StudyRunner(int threads) {
        this(SimulatedRuntime::open, true, threads, Optional.empty());
    }

    /**
     * Creates a runner for any runtime.
     *
     * @param virtualTime whether the runtimes are simulated. Only then may {@link ReplayEngine} take their place.
     */
    public StudyRunner(
            ClusterRuntime.Factory runtimes,
            boolean virtualTime,
            int threads,
            Optional<ListenerFactory> listenerFactory) {
        this.virtualTime = virtualTime;
        this.runtimes = runtimes;
        this.threads = threads;
        this.listenerFactory = listenerFactory;
    }

    /** Runs every point with the study's number of seeds, and returns the results in the order of the points. */
    public List<SweepPointResult> run(Study study, DoubleConsumer progress) {
        return study.noteOn(addSeeds(study, emptyResults(study), study.repeat(), progress));
    }

    /** Runs every point, and adds seeds until the precision is reached or there are {@code maxSeeds} of them. */
    public List<SweepPointResult> runUntil(
            Study study, PrecisionGoal precision, int maxSeeds, DoubleConsumer progress) {
        List<SweepPointResult> results =
                addSeeds(study, emptyResults(study), Math.min(maxSeeds, PrecisionGoal.MIN_SEEDS), progress);
        for (int seeds = PrecisionGoal.MIN_SEEDS;
                seeds < maxSeeds && !precision.isReachedBy(results);
                seeds += PrecisionGoal.SEEDS_PER_STEP) {
            results = addSeeds(study, results, Math.min(PrecisionGoal.SEEDS_PER_STEP, maxSeeds - seeds), progress);
        }
        return study.noteOn(results);
    }

    private static List<SweepPointResult> emptyResults(Study study) {
        return study.points().stream()
                .map(point -> new SweepPointResult(point.settings(), List.of()))
                .toList();
    }

    /** Runs every point with this many further seeds, and returns the earlier results with the new runs appended. */
    private List<SweepPointResult> addSeeds(
            Study study, List<SweepPointResult> before, int seeds, DoubleConsumer progress) {
        int done = before.get(0).runs().size();
        List<Job> jobs = IntStream.range(0, before.size() * seeds)
                .mapToObj(job -> new Job(study, job / seeds, done + job % seeds))
                .toList();
        List<RunSummary> results = runAll(jobs, progress);
        return IntStream.range(0, before.size())
                .mapToObj(point -> new SweepPointResult(
                        before.get(point).settings(),
                        Stream.concat(
                                        before.get(point).runs().stream(),
                                        results.subList(point * seeds, (point + 1) * seeds).stream())
                                .toList()))
                .toList();
    }

    private List<RunSummary> runAll(List<Job> jobs, DoubleConsumer progress) {
        Runnable reportProgress = () -> progress.accept(
                jobs.stream().mapToInt(job -> job.permille.get()).average().orElseThrow() / 1000);
        Map<Trace, List<Job>> replaysByTrace = new LinkedHashMap<>();
        jobs.forEach(job -> job.replayableTrace()
                .ifPresent(trace -> replaysByTrace
                        .computeIfAbsent(trace, first -> new ArrayList<>())
                        .add(job)));
        replaysByTrace.forEach((trace, together) -> replayTogether(trace, together, reportProgress));
        ExecutorService pool = Executors.newFixedThreadPool(threads, DaemonThreads.named("run"));
        try {
            List<Future<RunSummary>> results = jobs.stream().map(pool::submit).toList();
            return results.stream()
                    .map(result -> DaemonThreads.await(result, POLL_MILLIS, reportProgress))
                    .toList();
        } finally {
            pool.shutdownNow();
        }
    }

    /** Replays the trace for all these jobs at once. Each job keeps its result, and returns it when it is called. */
    private void replayTogether(Trace trace, List<Job> jobs, Runnable reportProgress) {
        List<RunSummary> results =
                ReplayEngine.replay(trace, jobs.stream().map(Job::scenario).toList(), threads, share -> {
                    jobs.forEach(job -> job.setProgress(share));
                    reportProgress.run();
                });
        IntStream.range(0, jobs.size()).forEach(i -> jobs.get(i).result = results.get(i));
    }

    /** One run: a point of the sweep with one seed. */
    private final class Job implements Callable<RunSummary> {
        private final Study study;
        private final int point;
        private final int repetition;
        private final AtomicInteger permille = new AtomicInteger();
        private @Nullable RunSummary result;

        Job(Study study, int point, int repetition) {
            this.study = study;
            this.point = point;
            this.repetition = repetition;
        }

        Scenario scenario() {
            return study.scenario(point, repetition);
        }

        /**
         * Returns the trace if {@link ReplayEngine} can do this run. A replay sends no messages for listeners to see,
         * so a run with listeners is replayed only if its store needs to know future requests, which only a replay can
         * supply.
         */
        Optional<Trace> replayableTrace() {
            Scenario first = study.scenario(point, 0);
            boolean hasListeners = listenerFactory.isPresent() && repetition == 0 && !ReplayEngine.needsFuture(first);
            return virtualTime && !hasListeners ? ReplayEngine.fastPathTraceOf(first) : Optional.empty();
        }

        void setProgress(double share) {
            permille.lazySet((int) (share * 1000));
        }

        @Override
        public RunSummary call() {
            if (result == null) {
                Scenario scenario = scenario();
                List<RunListener> listeners = listenerFactory
                        .filter(unused -> repetition == 0)
                        .map(factory -> factory.of(point, scenario))
                        .orElse(List.of());
                result = RunDriver.run(scenario, runtimes, this::setProgress, listeners.toArray(RunListener[]::new));
            }
            setProgress(1);
            return result;
        }
    }
}
