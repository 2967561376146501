package dev.matinee.harness.metrics;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Reply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts the measured requests and their answers, and derives the hit ratios and delays from the counts. */
final class RequestStats {
    private static final class Tally {
        private long requests;
        private long cachedBytes;
    }

    private final Map<Outcome, Tally> byOutcome = new LinkedHashMap<>();
    private long requests;
    private long bytesRequested;
    private long answered;
    private long hits;
    private long cachedBytes;
    private double waitMicros;
    private long longestWaitMicros;

    RequestStats(List<Outcome> outcomes) {
        outcomes.forEach(outcome -> byOutcome.put(outcome, new Tally()));
    }

    void recordRequests(long count, long bytes) {
        requests += count;
        bytesRequested = ByteTotals.add(bytesRequested, bytes);
    }

    /**
     * Records {@code count} answers with one outcome, for which caches served {@code bytes} in total. They must all be
     * hits or all be misses, and count as hits if {@code bytes} is positive.
     */
    void recordAnswers(Outcome outcome, long count, long bytes, long eachWaitedMicros) {
        Tally tally = requireNonNull(byOutcome.get(outcome));
        tally.requests += count;
        tally.cachedBytes += bytes;
        answered += count;
        hits += bytes > 0 ? count : 0;
        cachedBytes += bytes;
        waitMicros += (double) eachWaitedMicros * count;
        longestWaitMicros = Math.max(longestWaitMicros, count == 0 ? 0 : eachWaitedMicros);
    }

    /** Counts one answer under another outcome than it was recorded with. */
    void correctOutcome(Reply.Answer recorded, Outcome outcome) {
        Tally wrong = requireNonNull(byOutcome.get(recorded.outcome()));
        Tally right = requireNonNull(byOutcome.get(outcome));
        wrong.requests--;
        wrong.cachedBytes -= recorded.cachedBytes();
        right.requests++;
        right.cachedBytes += recorded.cachedBytes();
    }

    void adjustBytes(long moreBytes, long moreCachedBytes) {
        bytesRequested += moreBytes;
        cachedBytes += moreCachedBytes;
    }

    long requests() {
        return requests;
    }

    long bytesRequested() {
        return bytesRequested;
    }

    long hits() {
        return hits;
    }

    long cachedBytes() {
        return cachedBytes;
    }

    long unanswered() {
        return requests - answered;
    }

    long requests(String outcome) {
        return tally(outcome).requests;
    }

    long cachedBytesOf(String outcome) {
        return tally(outcome).cachedBytes;
    }

    private Tally tally(String label) {
        return byOutcome.entrySet().stream()
                .filter(entry -> entry.getKey().label().equals(label))
                .findFirst()
                .orElseThrow()
                .getValue();
    }

    /**
     * Adds the request metrics. The mean delay is equation 5-2 of Wang, Lin, Huang and Chen, "An Effective Data
     * Replacement Scheme within Video Proxy for VOD System". It leaves out lookups and redirects, which the answer
     * waits include.
     */
    void report(Metrics metrics, long lanMicros, long wanMicros) {
        long misses = requests - hits;
        metrics.putCount("requests", requests);
        byOutcome.forEach((outcome, tally) -> metrics.putCount("outcomes." + outcome.label(), tally.requests));
        if (unanswered() > 0) {
            metrics.putCount("outcomes.unanswered", unanswered());
        }
        metrics.putCount("misses", misses);
        metrics.putRatio("hit_ratio", (double) hits, (double) requests);
        metrics.putRatio("byte_hit_ratio", (double) cachedBytes, (double) bytesRequested);
        metrics.putCount("bytes_requested", bytesRequested);
        metrics.putCount("bytes_from_origin", bytesRequested - cachedBytes);
        metrics.putCount("bandwidth_saved_bytes", cachedBytes);
        // A hit costs the LAN's delay, and a miss the WAN's.
        double delayMicros = (double) hits * lanMicros + (double) misses * wanMicros;
        metrics.putRatio("mean_delay_ms", delayMicros / Micros.MILLISECOND, (double) requests);
        metrics.putRatio("answer_wait_mean_ms", waitMicros / Micros.MILLISECOND, (double) answered);
        metrics.putReal("answer_wait_max_ms", (double) longestWaitMicros / Micros.MILLISECOND);
    }
}
